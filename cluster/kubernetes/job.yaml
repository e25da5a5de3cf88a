# A sweep on a Ray cluster that grows to 64 cores, and is removed afterwards. See ../kubernetes.md.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: distopt
spec:
  # A second try may start while the first still runs. It waits at the lock, and then resumes.
  entrypoint: >-
    flock /results/mill.lock
    distopt sweep instance=example:mill method=auto,ga 'seed=range(64)' time_limit=60
    cluster=remote workers=64 cluster.wait_seconds=600 out=/results/mill
  shutdownAfterJobFinishes: true
  ttlSecondsAfterFinished: 60
  rayClusterSpec:
    rayVersion: "2.61.0"
    enableInTreeAutoscaling: true
    autoscalerOptions:
      idleTimeoutSeconds: 60
      env: &environment
        - name: RAY_AUTH_MODE
          value: token
        - name: RAY_AUTH_TOKEN
          valueFrom:
            secretKeyRef:
              name: distopt-token
              key: auth_token
        - name: RAY_USAGE_STATS_ENABLED
          value: "0"
    headGroupSpec:
      rayStartParams:
        num-cpus: "0"  # its cores are for the driver
      template:
        spec:
          securityContext:
            fsGroup: 1000
          containers:
            - name: head
              image: &image distopt:0.1.0
              env: *environment
              resources:
                requests: {cpu: "2", memory: 8Gi}
                limits: {cpu: "2", memory: 8Gi}
              volumeMounts:
                - name: results
                  mountPath: /results
          volumes:
            - name: results
              persistentVolumeClaim:
                claimName: distopt-results
    workerGroupSpecs:
      - groupName: workers
        replicas: 0
        minReplicas: 0
        maxReplicas: 16
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: worker
                image: *image
                env: *environment
                resources:
                  requests: {cpu: "4", memory: 8Gi}
                  limits: {cpu: "4", memory: 8Gi}
  submitterPodTemplate:
    spec:
      restartPolicy: Never
      containers:
        - name: submitter
          image: *image
          env: *environment
