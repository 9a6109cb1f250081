#!/usr/bin/env bash
# From the root of a checkout or an unpacked archive: sbatch native-config/slurm.sbatch FILE [OPTIONS]
# Submit it again to continue from the checkpoint. Use one rank per NUMA node.
#SBATCH --job-name=kronflow
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=16
#SBATCH --mem-per-cpu=2G
#SBATCH --time=04:00:00
#SBATCH --signal=TERM@300
set -euo pipefail
kronflow=$PWD/kronflow
[[ -x $kronflow ]] || kronflow=$PWD/bin/kronflow
"$kronflow" --version

# The JVM and MPI need a fifth of a rank's memory beyond the heap.
heap=$((SLURM_MEM_PER_CPU * SLURM_CPUS_PER_TASK * 4 / 5))m
export KRONFLOW_JAVA_OPTS="-Xms$heap -Xmx$heap @$PWD/native-config/hpc.args"
options=(--threads "$SLURM_CPUS_PER_TASK" --checkpoint "$1.checkpoint" --checkpoint-every 900 --out "$1.result.json")
[[ ! -e $1.checkpoint ]] || options+=(--resume "$1.checkpoint")

# Open MPI wants pmix here, and MPICH pmi2.
exec srun --mpi="${SLURM_MPI_TYPE:-pmix}" --cpus-per-task="$SLURM_CPUS_PER_TASK" --cpu-bind=cores \
  "$kronflow" solve "$@" "${options[@]}" --mpi
