# Needs KEDA. A worker for each job that runs, and one for every two that wait.
# A worker that is scaled away hands its job back, with the time that it has used.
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
    scalingModifiers:
      formula: running + waiting / 2
      target: "1"
  triggers:
    - name: waiting
      type: redis
      metadata: &store
        address: redis.default.svc.cluster.local:6379 # Change `default` to your namespace.
        passwordFromEnv: REDIS_PASSWORD
        listName: rq:queue:setcover
        listLength: "2"
    - name: running
      type: redis
      metadata:
        <<: *store
        listName: setcover:leases # A sorted set, which this scaler counts as it does a list.
        listLength: "1"
