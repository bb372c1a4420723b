# Build the image, push it to your registry, and put its name below.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: cavalieri
spec:
  replicas: 2
  selector:
    matchLabels: {app: cavalieri}
  template:
    metadata:
      labels: {app: cavalieri}
    spec:
      # Or the Service below would set CAVALIERI_PORT to a URL.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 75
      containers:
        - name: cavalieri
          image: cavalieri:0.3.0
          ports: [{name: http, containerPort: 8000}]
          env:
            - name: CAVALIERI_API_KEY
              valueFrom:
                secretKeyRef: {name: cavalieri, key: api-key, optional: true}
          resources:
            requests: {cpu: 500m, memory: 256Mi}
            limits: {memory: 2Gi}
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            initialDelaySeconds: 10
            timeoutSeconds: 5
          lifecycle:
            # Keeps answering until the Service has stopped sending requests here.
            preStop:
              exec: {command: [sleep, "5"]}
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts: [{name: tmp, mountPath: /tmp}]
      volumes:
        - name: tmp
          emptyDir: {sizeLimit: 128Mi}
---
apiVersion: v1
kind: Service
metadata:
  name: cavalieri
spec:
  selector: {app: cavalieri}
  ports: [{name: http, port: 80, targetPort: http}]
