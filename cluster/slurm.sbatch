#!/usr/bin/env bash
# Starts Ray on the allocation, runs a command on it, and requeues before the wall time. See slurm.md.
#
#   sbatch cluster/slurm.sbatch distopt solve instance=mill.xlsx time_limit=7200 cluster=remote out=runs/long
#
#SBATCH --job-name=distopt
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=8
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -uo pipefail

if [ $# = 0 ]; then
  echo "Error: give the command after the script, as in: sbatch slurm.sbatch distopt solve ..." >&2
  exit 2
fi

# This machine's address on the way to a host. No packet is sent.
address_towards() {
  python -c 'import socket, sys
probe = socket.socket(type=socket.SOCK_DGRAM)
probe.connect((sys.argv[1], 9))
print(probe.getsockname()[0])' "$1"
}

# shellcheck disable=SC2329  # srun calls it
run_node() {
  local folder options
  folder=$(mktemp -d /tmp/ray-XXXXXX)
  # Other jobs may share the machine, so the system chooses the ports.
  options=(--num-cpus="$SLURM_CPUS_ON_NODE" --temp-dir="$folder" --object-store-memory=1000000000
    --dashboard-agent-listen-port=0 --min-worker-port=0 --max-worker-port=0)
  if [ "$SLURM_NODEID" = 0 ]; then
    "$NODE_SCRIPT" head "${HEAD%:*}" --port="${HEAD#*:}" "${options[@]}" >/dev/null &
  else
    "$NODE_SCRIPT" worker "$(address_towards "${HEAD%:*}")" "$HEAD" "${options[@]}" >/dev/null &
  fi
  # shellcheck disable=SC2064  # the folder is local
  trap "kill $! 2>/dev/null; wait; rm -rf '$folder'" EXIT
  trap exit TERM
  read -r _  # until the batch script closes our input; SLURM then ends whatever is left
}

# SLURM runs a copy of this script, but knows where the original is.
script=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=\(.*\)\/slurm\.sbatch.*/\1/p')
last=$(scontrol show hostnames "$SLURM_JOB_NODELIST" | tail -n 1)
peer=$(scontrol show node "$last" | sed -n 's/^ *NodeAddr=\([^ ]*\).*/\1/p')
NODE_SCRIPT=${DISTOPT_NODE_SCRIPT:-$script/node.sh}
HEAD=$(address_towards "$peer"):$((20000 + SLURM_JOB_ID % 10000))
RAY_AUTH_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export NODE_SCRIPT HEAD RAY_AUTH_TOKEN RAY_AUTH_MODE=token
if [ ! -x "$NODE_SCRIPT" ]; then
  echo "Error: $NODE_SCRIPT is missing. Set DISTOPT_NODE_SCRIPT to distopt's cluster/node.sh." >&2
  exit 2
fi

exec {lifeline}> >(srun --ntasks="$SLURM_JOB_NUM_NODES" --ntasks-per-node=1 --no-kill --wait=0 \
  --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" --kill-on-bad-exit=0 --input=all \
  bash -c "$(declare -f address_towards run_node); run_node")
nodes=$!

signal='' command=''
trap 'signal=USR1; kill -TERM $command 2>/dev/null' USR1
trap 'signal=TERM; kill -TERM $command 2>/dev/null' TERM

for _ in $(seq 120); do
  if [ -n "$signal" ] || (: >"/dev/tcp/${HEAD%:*}/${HEAD#*:}") 2>/dev/null; then break; fi
  sleep 1
done

status=1
if [ -z "$signal" ]; then
  RAY_ADDRESS=$HEAD "$@" {lifeline}>&- &
  command=$!
  # A signal ends the wait, and the command then needs a moment for its checkpoint.
  while wait "$command"; status=$?; kill -0 "$command" 2>/dev/null; do :; done
fi

exec {lifeline}>&-
wait "$nodes"
if [ "$signal" = USR1 ]; then
  echo "The wall time is near, so job $SLURM_JOB_ID is requeued." >&2
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
