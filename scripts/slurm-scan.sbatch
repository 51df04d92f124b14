#!/usr/bin/env bash
# Takes inventory of an archive with a Slurm job array, one Parquet part a task:
#
#   sbatch --array=1-64 slurm-scan.sbatch PARTS INPUT... [FLAG...]
#
# A part appears only when it is whole. If tasks fail, submit the same line again: a task whose
# part is there ends at once. A new inventory needs a new PARTS folder.
#SBATCH --job-name=gribnote
#SBATCH --cpus-per-task=1
#SBATCH --time=4:00:00
#SBATCH --requeue
set -euo pipefail
shopt -s nullglob

parts=${1:?usage: sbatch --array=1-N slurm-scan.sbatch PARTS INPUT...}
shift
count=${SLURM_ARRAY_TASK_COUNT:?submit this with sbatch --array=1-N}
part=$parts/part-$SLURM_ARRAY_TASK_ID-of-$count
mkdir -p "$parts"

# Parts of arrays of different sizes overlap.
for other in "$parts"/part-*.parquet; do
  if [[ $other != *-of-$count.parquet ]]; then
    echo "$other is from an array of another size; submit the whole array again" >&2
    exit 2
  fi
done
[[ -e $part.parquet ]] && exit 0

# Exit status 1 means that the part is whole, and that the findings file names damaged inputs.
exec "${GRIBNOTE:-gribnote}" scan "$@" --shard slurm -o "$part.parquet" 2>"$part.findings"
