#!/usr/bin/env bash
# One search on several machines under Slurm. Submit it again to resume:
#   sbatch scripts/cluster.sbatch big.rlg [OPTION...]
# The traffic is not encrypted, so use it only on a trusted network.
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --mem=0
#SBATCH --time=12:00:00
# The signal makes sdg save its checkpoint before the job is killed.
#SBATCH --signal=TERM@600
set -euo pipefail
grammar=${1:?usage: sbatch cluster.sbatch GRAMMAR [OPTION...]}
shift

# Every node reads the host file, so it lies in the folder of the submission.
hosts=hosts-$SLURM_JOB_ID.txt
trap 'rm -f "$hosts"' EXIT
srun --label hostname | sort -n | awk '{ print $2 }' >"$hosts"

# srun hands this to the job's processes, and no others have it.
SDG_CLUSTER_SECRET=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export SDG_CLUSTER_SECRET

# On scancel the script must outlive the last save, or Slurm ends the job without it.
trap : TERM
# Nodes can differ in size, so each process takes its share of its own node's processors.
with_threads() {
    case "$*" in
    *--threads*) exec "$@" ;;
    *) exec "$@" --threads $(((SLURM_CPUS_ON_NODE + SLURM_NTASKS_PER_NODE - 1) / SLURM_NTASKS_PER_NODE)) ;;
    esac
}
export -f with_threads
srun --whole --cpu-bind=none \
    --output="result-$SLURM_JOB_ID-rank-%t.json" --error="slurm-$SLURM_JOB_ID.err" \
    bash -c 'with_threads "$@"' bash \
    sdg max "$grammar" --json --cluster "$hosts" --checkpoint "$grammar.checkpoint" --spill "${TMPDIR:-/tmp}" "$@"
