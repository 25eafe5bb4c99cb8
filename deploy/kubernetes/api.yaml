apiVersion: apps/v1
kind: Deployment
metadata:
  name: setcover-api
spec:
  replicas: 2
  strategy: {type: Recreate} # An old API cannot read the jobs that a new one writes.
  selector:
    matchLabels: {app: setcover-api}
  template:
    metadata:
      labels: {app: setcover-api}
    spec:
      enableServiceLinks: false # They would set variables that begin with SETCOVER_.
      automountServiceAccountToken: false
      securityContext: {runAsNonRoot: true, runAsUser: 10001, seccompProfile: {type: RuntimeDefault}}
      containers:
        - name: api
          image: setcover
          args: [api, --host, 0.0.0.0, --port, "8000"]
          envFrom:
            - secretRef: {name: setcover}
          ports:
            - {name: http, containerPort: 8000}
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
            limits: {memory: 6Gi}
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
