# A private Ray on loopback, started and stopped with the run.
name: local
work_in_driver: true  # search in the calling process until the actors are ready
