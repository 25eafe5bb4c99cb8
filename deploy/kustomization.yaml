# Create the secret that docs/running.md describes, set the image below, then: kubectl apply -k deploy
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - kubernetes/redis.yaml
  - kubernetes/api.yaml
  - kubernetes/worker.yaml
  - kubernetes/autoscaler.yaml
configMapGenerator:
  - name: setcover-redis
    files: [redis.conf]
images:
  - name: setcover
    newName: setcover
    newTag: 2.0.0
