# The head alone mounts this. It outlives the job.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: distopt-results
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 10Gi
