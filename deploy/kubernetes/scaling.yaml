# The backlog is in Postgres. The queues hold only a few tasks for each living worker, so their length would mislead.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: hmm-worker
spec:
  scaleTargetRef:
    name: hmm-worker
  minReplicaCount: 0
  maxReplicaCount: 20
  pollingInterval: 5
  cooldownPeriod: 300
  triggers:
    - type: postgresql
      metadata:
        # A task's row lasts until it is done, so this is the tasks waiting and those being worked on.
        query: SELECT count(*) FROM tasks
        targetQueryValue: "4"
      authenticationRef:
        name: hmm-database
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: hmm-database
spec:
  secretTargetRef:
    - { parameter: connection, name: hmm, key: database }
