# Set your host, class and certificate, and add this file to kustomization.yaml.
# The annotations are those of ingress-nginx. Give another controller the same two limits: see deploy/nginx.conf.
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: setcover
  annotations:
    nginx.ingress.kubernetes.io/proxy-body-size: 512m
    nginx.ingress.kubernetes.io/proxy-read-timeout: "200"
spec:
  ingressClassName: nginx
  tls:
    - hosts: [setcover.example.com]
      secretName: setcover-tls
  rules:
    - host: setcover.example.com
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: api
                port: {name: http}
