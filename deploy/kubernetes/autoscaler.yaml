# Needs KEDA. One worker for every two jobs that wait; a worker that is scaled away hands its job back.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: setcover-worker
spec:
  scaleTargetRef:
    name: setcover-worker
  minReplicaCount: 1
  maxReplicaCount: 20
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        scaleDown:
          stabilizationWindowSeconds: 600 # Keep this above the time limit of your usual job.
  triggers:
    - type: redis
      metadata:
        address: redis.default.svc.cluster.local:6379 # Change `default` to your namespace.
        listName: rq:queue:setcover
        listLength: "2"
        passwordFromEnv: REDIS_PASSWORD
