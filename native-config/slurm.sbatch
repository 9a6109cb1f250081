#!/usr/bin/env bash
# From the root of a checkout or an unpacked archive: sbatch native-config/slurm.sbatch FILE [OPTIONS]
# Submit it again to continue from the checkpoint. Use one rank per NUMA node.
# Give sbatch --mem or --mem-per-cpu; with neither, the site's default applies.
#SBATCH --job-name=kronflow
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=16
#SBATCH --time=04:00:00
#SBATCH --signal=TERM@300
set -euo pipefail
kronflow=$PWD/kronflow
[[ -x $kronflow ]] || kronflow=$PWD/bin/kronflow
"$kronflow" --version

threads=${SLURM_CPUS_PER_TASK:-1}
per_node=${SLURM_NTASKS_PER_NODE:-${SLURM_TASKS_PER_NODE:-1}}
if [[ -n ${SLURM_MEM_PER_CPU:-} ]]; then
  memory=$((SLURM_MEM_PER_CPU * threads))
else
  memory=$((${SLURM_MEM_PER_NODE:-0} / ${per_node%%[!0-9]*}))
fi
# The JVM and MPI need a fifth of a rank's memory beyond the heap. Touching the heap at once puts it on the rank's
# own NUMA node. A heap that the user has chosen is left alone.
if ((memory > 0)) && [[ ${KRONFLOW_JAVA_OPTS:-} != *-Xmx* ]]; then
  heap=$((memory * 4 / 5))m
  export KRONFLOW_JAVA_OPTS="-Xms$heap -Xmx$heap -XX:+AlwaysPreTouch ${KRONFLOW_JAVA_OPTS:-}"
elif [[ "${KRONFLOW_JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-}" != *MaxRAMPercentage* ]]; then
  # With --mem=0 the job has the whole node, which its ranks must share.
  export KRONFLOW_JAVA_OPTS="-XX:MaxRAMPercentage=$((75 / ${per_node%%[!0-9]*})).$((750 / ${per_node%%[!0-9]*} % 10)) ${KRONFLOW_JAVA_OPTS:-}"
fi

arguments=("$@")
checkpoint=$1.checkpoint
previous=
for argument in "$@"; do
  [[ $previous != --checkpoint ]] || checkpoint=$argument
  [[ $argument != --checkpoint=* ]] || checkpoint=${argument#*=}
  previous=$argument
done
unless_given() {
  for argument in "${arguments[@]}"; do
    [[ ${argument%%=*} != "$1" ]] || return 0
  done
  arguments+=("$@")
}
unless_given --threads "$threads"
unless_given --checkpoint "$checkpoint"
unless_given --checkpoint-every 900
unless_given --out "$1.result.json"
unless_given --mpi
[[ ! -e $checkpoint ]] || unless_given --resume "$checkpoint"

# A stop at a limit or a signal leaves a checkpoint to go on from, and is no failure of the job or its step.
# Open MPI wants pmix here, and MPICH pmi2.
export KRONFLOW_LIMIT_EXIT=0
exec srun --mpi="${SLURM_MPI_TYPE:-pmix}" --cpus-per-task="$threads" --cpu-bind=cores "$kronflow" solve "${arguments[@]}"
