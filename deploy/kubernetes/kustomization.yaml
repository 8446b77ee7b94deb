# Postgres, RabbitMQ and KEDA are yours to provide, with the secret that docs/operation.md describes.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - coordinator.yaml
  - worker.yaml
  - scaling.yaml
images:
  - name: hmm
    newName: hmm # Where you pushed the image of deploy/Dockerfile.
    newTag: 0.1.0
