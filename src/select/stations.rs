//! `blockNumber=52,stationNumber=17` names one station, though each key is a list of its own.

use super::clauses::Clause;
use super::condition::Condition;
use super::operand::column;

const MOST_PAIRS: usize = 10_000;

fn clause<'a, 'b>(clauses: &'a [Clause<'b>], name: &str) -> Option<&'a Clause<'b>> {
    clauses.iter().find(|clause| clause.column.name == name)
}

pub fn are_both_named(clauses: &[Clause<'_>]) -> bool {
    clause(clauses, "blockNumber").and(clause(clauses, "stationNumber")).is_some()
}

/// The condition that both hold for one report, where both are plain lists.
pub fn joined(clauses: &[Clause<'_>]) -> Option<Condition> {
    let numbers = |name| {
        let clause = clause(clauses, name).filter(|it| matches!(it.operator, "=" | "=="))?;
        let words = clause.operand.split([',', '/']);
        words.map(|word| word.trim().parse::<u16>().ok()).collect::<Option<Vec<_>>>()
    };
    let (blocks, stations) = (numbers("blockNumber")?, numbers("stationNumber")?);
    (blocks.len() * stations.len() <= MOST_PAIRS).then_some(())?;
    let in_block = |block| stations.iter().map(move |station| format!("{block:02}{station:03}"));
    let operand = &blocks.iter().flat_map(in_block).collect::<Vec<_>>().join(",");
    let text = &format!("stations={operand}");
    Condition::new(&Clause { text, column: column("stations"), operator: "=", operand }).ok()
}
