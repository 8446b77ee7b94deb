# scaling.yaml sets the number of replicas.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: hmm-worker
spec:
  selector:
    matchLabels: { app: hmm-worker }
  template:
    metadata:
      labels: { app: hmm-worker }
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
        - name: worker
          image: hmm
          args: [worker, --urls, "http://+:8080", --threads, "2"]
          ports:
            - { name: http, containerPort: 8080 }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          resources:
            requests: { cpu: "2", memory: 1Gi }
            limits: { memory: 4Gi }
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          startupProbe:
            httpGet: { path: /readyz, port: http }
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
