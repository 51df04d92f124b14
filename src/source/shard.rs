//! Gives each of several machines a stable share of the files.

use std::str::FromStr;

use xxhash_rust::xxh3::xxh3_64;

/// Share `index` of `count`, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

impl Shard {
    /// Only a file's own name decides, so it keeps its shard as the archive grows.
    pub fn takes(self, name: &[u8]) -> bool {
        xxh3_64(name) % self.count == self.index
    }

    /// Without `fixed`, the array is taken to have a task for every shard.
    fn of_slurm_task(
        fixed: Option<u64>,
        variable: impl Fn(&str) -> Option<String>,
    ) -> Result<Self, String> {
        let number = |name: &str| {
            let name = format!("SLURM_ARRAY_TASK_{name}");
            let value = variable(&name).and_then(|value| value.parse::<u32>().ok());
            value.map(u64::from).ok_or(format!("{name} is not set; start it with `sbatch --array`"))
        };
        if let Some(count) = fixed {
            return match number("ID")? {
                id if (1..=count).contains(&id) => Ok(Self { index: id - 1, count }),
                id => Err(format!("task {id} has no shard; use tasks of --array=1-{count}")),
            };
        }
        let (id, first, last, count) =
            (number("ID")?, number("MIN")?, number("MAX")?, number("COUNT")?);
        let step = number("STEP").unwrap_or(1).max(1);
        if count == 0 || first + (count - 1) * step != last || !(first..=last).contains(&id) {
            return Err("the array's tasks are not evenly spaced; give --shard slurm/N".into());
        }
        // Tasks that are submitted again would share the whole archive among themselves.
        if first > 1 && (first != step || count < 3) {
            return Err(format!(
                "an array that starts at {first} looks like part of another; \
                 give --shard slurm/N with the first array's size"
            ));
        }
        Ok(Self { index: (id - first) / step, count })
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let of_slurm = |fixed| Self::of_slurm_task(fixed, |name| std::env::var(name).ok());
        match text.strip_prefix("slurm").map(|rest| (rest, rest.strip_prefix('/').map(str::parse)))
        {
            Some(("", _)) => return of_slurm(None),
            Some((_, Some(Ok(count @ 1..)))) => return of_slurm(Some(count)),
            _ => {}
        }
        let parts = text.split_once('/').map(|(i, n)| (i.trim().parse(), n.trim().parse()));
        match parts {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => {
                Ok(Self { index: number - 1, count })
            }
            _ => Err("write I/N with I from 1 to N, such as 2/8, or slurm/N".into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn task(values: [u32; 5]) -> Result<Shard, String> {
        let names = ["ID", "MIN", "MAX", "COUNT", "STEP"];
        Shard::of_slurm_task(None, |name| {
            names.iter().position(|end| name.ends_with(end)).map(|at| values[at].to_string())
        })
    }

    #[test]
    fn a_slurm_task_takes_its_place_in_the_array() {
        assert_eq!(task([0, 0, 3, 4, 1]), "1/4".parse());
        assert_eq!(task([4, 1, 4, 4, 1]), "4/4".parse());
        assert_eq!(task([20, 10, 30, 3, 10]), "2/3".parse());
        assert!(task([5, 1, 9, 3, 1]).is_err(), "--array=1,5,9 has gaps");
        assert!(task([3, 3, 3, 1, 1]).is_err(), "--array=3 is a second try");
        assert!(
            task([3, 3, 4, 2, 1]).is_err() && task([3, 3, 6, 2, 3]).is_err(),
            "so are 3-4 and 3,6"
        );
        let of_eight = |id: &str| Shard::of_slurm_task(Some(8), |_| Some(id.into()));
        assert_eq!(of_eight("3"), "3/8".parse());
        assert!(of_eight("0").is_err() && of_eight("9").is_err());
    }

    #[test]
    fn the_hash_is_the_same_in_every_release() {
        // XXH3 of the empty input is 0x2d06800538d394c2, from the algorithm's test vectors.
        assert!(Shard { index: 0xc2, count: 256 }.takes(b""));
    }
}
