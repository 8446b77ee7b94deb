apiVersion: v1
kind: Service
metadata:
  name: hmm
spec:
  selector: { app: hmm-coordinator }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: hmm-coordinator
spec:
  replicas: 2
  selector:
    matchLabels: { app: hmm-coordinator }
  template:
    metadata:
      labels: { app: hmm-coordinator }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      volumes:
        - { name: tmp, emptyDir: {} }
      containers:
        - name: coordinator
          image: hmm
          args: [serve, --urls, "http://+:8080", --workers, "0"]
          ports:
            - { name: http, containerPort: 8080 }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          resources:
            requests: { cpu: "1", memory: 1Gi }
            limits: { memory: 4Gi }
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          # Not /readyz: a coordinator can tag while the broker is down.
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 150
          # Hmm__Store, Hmm__Allow and the AWS_* settings.
          envFrom:
            - secretRef: { name: hmm-store, optional: true }
          env:
            - { name: Logging__Console__FormatterName, value: json }
            - name: ConnectionStrings__Database
              valueFrom:
                secretKeyRef: { name: hmm, key: database }
            - name: ConnectionStrings__Broker
              valueFrom:
                secretKeyRef: { name: hmm, key: broker }
            - name: HMM_TAG_KEY
              valueFrom:
                secretKeyRef: { name: hmm, key: tag-key }
            - name: HMM_API_KEY
              valueFrom:
                secretKeyRef: { name: hmm, key: api-key }
          # Not /readyz: loaded models go on serving while the database or the broker is down.
          readinessProbe:
            httpGet: { path: /healthz, port: http }
          # It answers until the service has stopped sending to it.
          lifecycle:
            preStop:
              exec: { command: [sleep, "5"] }
