apiVersion: apps/v1
kind: Deployment
metadata:
  name: setcover-api
spec:
  replicas: 2
  # If a release changes the store's format, stop the old one first: see "Upgrading" in docs/running.md.
  strategy:
    type: RollingUpdate
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app: setcover-api}
  template:
    metadata:
      labels: {app: setcover-api}
    spec:
      enableServiceLinks: false # They would set variables that begin with SETCOVER_.
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 45 # The preStop pause, SETCOVER_SHUTDOWN_SECONDS, and a margin.
      securityContext: {runAsNonRoot: true, runAsUser: 10001, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: api
          image: setcover
          args: [api, --host, 0.0.0.0, --port, "8000"]
          envFrom:
            - secretRef: {name: setcover}
          ports:
            - {name: http, containerPort: 8000}
          lifecycle:
            preStop: # Proxies go on sending for a few seconds after the pod has left the Service.
              exec:
                command: [sleep, "10"]
          # Not /readyz: jobs should still be accepted, and results read, while no worker listens.
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 10
            failureThreshold: 6
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {memory: 6Gi} # The defaults for reads and caches follow this.
          securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL]}}
          volumeMounts:
            - {name: uploads, mountPath: /tmp}
      volumes:
        - {name: uploads, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: api
spec:
  selector: {app: setcover-api}
  ports:
    - {name: http, port: 8000, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: setcover-api
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: setcover-api}
