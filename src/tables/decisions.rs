//! Remembers a search as the questions that it asked of a field, and the answers that it got.
//!
//! A parameter may have hundreds of concepts, which ask the same few things over and over. Any
//! field that gives the same answers takes the same path, so it gets the same result.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

/// A full tree starts afresh.
const MOST_NODES: usize = 1 << 14;

type Answer = Option<i32>;

#[derive(Clone, Copy)]
enum Node<Q, R> {
    /// A number that no other node ever has, and its question.
    Asks(u64, Q),
    Ends(R),
}

/// Each node is found by the number of the node before and its answer; a root, by 0 and its search.
pub struct Tree<Q, R> {
    nodes: FxHashMap<(u64, u64), Node<Q, R>>,
    last_number: u64,
}

impl<Q, R> Default for Tree<Q, R> {
    fn default() -> Self {
        Self { nodes: FxHashMap::default(), last_number: 0 }
    }
}

fn edge(number: u64, answer: Answer) -> (u64, u64) {
    (number, answer.map_or(u64::MAX, |answer| (answer as u32).into()))
}

/// What `search` gives, which must depend only on `root` and on the answers. `ask` may itself
/// decide something in the same tree.
#[inline]
pub fn decide<Q: Copy + PartialEq, R: Copy>(
    tree: &RefCell<Tree<Q, R>>,
    root: u64,
    ask: &dyn Fn(Q) -> Answer,
    search: impl FnOnce(&dyn Fn(Q) -> Answer) -> R,
) -> R {
    let mut at = (0, root);
    loop {
        let node = tree.borrow().nodes.get(&at).copied();
        match node {
            Some(Node::Asks(number, question)) => at = edge(number, ask(question)),
            Some(Node::Ends(result)) => return result,
            None => return learn(tree, root, ask, search),
        }
    }
}

#[inline(never)]
fn learn<Q: Copy + PartialEq, R: Copy>(
    tree: &RefCell<Tree<Q, R>>,
    root: u64,
    ask: &dyn Fn(Q) -> Answer,
    search: impl FnOnce(&dyn Fn(Q) -> Answer) -> R,
) -> R {
    let path = RefCell::new(Vec::<(Q, Answer)>::new());
    let result = search(&|question| {
        let known = path.borrow().iter().find(|step| step.0 == question).map(|step| step.1);
        known.unwrap_or_else(|| {
            let answer = ask(question);
            path.borrow_mut().push((question, answer));
            answer
        })
    });
    let (Tree { nodes, last_number }, mut at) = (&mut *tree.borrow_mut(), (0, root));
    if nodes.len() >= MOST_NODES {
        nodes.clear();
    }
    for (question, answer) in path.into_inner() {
        *last_number += 1;
        if let Node::Asks(number, _) =
            *nodes.entry(at).or_insert(Node::Asks(*last_number, question))
        {
            at = edge(number, answer);
        }
    }
    nodes.insert(at, Node::Ends(result));
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_remembered_search_gives_what_a_fresh_one_does() {
        let (tree, mut random) = (RefCell::default(), fastrand::Rng::with_seed(1));
        // Each answer picks the next question, and enough paths arise to fill the tree.
        let search = |root: u64, ask: &dyn Fn(usize) -> Answer| {
            (0..root % 7).fold(root as i32, |sum, _| {
                sum * 3 + ask(sum.unsigned_abs() as usize % 8).unwrap_or(9)
            })
        };
        for _ in 0..60_000 {
            let answers: [_; 8] =
                std::array::from_fn(|_| Some(random.i32(-1..4)).filter(|&n| n < 3));
            let (root, ask) = (random.u64(..30), |question: usize| answers[question]);
            assert_eq!(decide(&tree, root, &ask, |ask| search(root, ask)), search(root, &ask));
        }
        assert!(tree.borrow().nodes.len() < MOST_NODES + 8);
    }
}
