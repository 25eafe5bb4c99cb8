apiVersion: apps/v1
kind: Deployment
metadata:
  name: setcover-worker
spec:
  selector:
    matchLabels: {app: setcover-worker}
  template:
    metadata:
      labels: {app: setcover-worker}
    spec:
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 15
      securityContext: {runAsNonRoot: true, runAsUser: 10001, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: worker
          image: setcover
          args: [worker, --workers, "1"]
          envFrom:
            - secretRef: {name: setcover}
          # No liveness probe: the process restarts its own workers, and a store that is away is no reason to kill it.
          readinessProbe:
            exec:
              command: [setcover, worker, --check]
            periodSeconds: 30
            timeoutSeconds: 10
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 4Gi}
          # The root file system stays writable, as Numba will not load its cache from a folder that is not.
          securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
