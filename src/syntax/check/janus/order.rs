//! The order in which procedures are checked: Tarjan's strongly connected components.

/// The groups of procedures that call each other, each after all that it calls.
pub fn groups(calls: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const PLACED: usize = usize::MAX;
    // For a procedure in `open`, the lowest position there that it is known to reach.
    let mut lowest: Vec<Option<usize>> = vec![None; calls.len()];
    let (mut open, mut groups) = (Vec::new(), Vec::new());
    // Each procedure that is being visited, with its position in `open` and the calls that are left.
    let mut path: Vec<(usize, usize, &[usize])> = Vec::new();
    let mut roots = 0..calls.len();
    loop {
        let next = match path.last_mut() {
            Some((.., rest)) => rest.first().copied(),
            None => roots.find(|&root| lowest[root].is_none()),
        };
        match (next, path.last_mut()) {
            (Some(callee), _) if lowest[callee].is_none() => {
                lowest[callee] = Some(open.len());
                path.push((callee, open.len(), &calls[callee]));
                open.push(callee);
            }
            (Some(callee), Some((caller, _, rest))) => {
                lowest[*caller] = lowest[*caller].min(lowest[callee]);
                *rest = &rest[1..];
            }
            (_, Some(&mut (done, position, _))) => {
                path.pop();
                if lowest[done] == Some(position) {
                    open[position..].iter().for_each(|&member| lowest[member] = Some(PLACED));
                    groups.push(open.split_off(position));
                }
            }
            (_, None) => return groups,
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_group_is_all_that_reach_each_other_and_comes_after_its_callees() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let callees = |_| (0..rng.usize(0..3)).map(|_| rng.usize(0..8)).collect();
            let calls: Vec<Vec<usize>> = (0..8).map(callees).collect();
            let mut reaches: Vec<u8> = (0..8).map(|own| 1 << own).collect();
            for caller in (0..8).cycle().take(64) {
                calls[caller].iter().for_each(|&callee| reaches[caller] |= reaches[callee]);
            }
            let groups = super::groups(&calls);
            let place = |member| groups.iter().position(|group| group.contains(&member)).unwrap();
            for (a, b) in (0..64).map(|pair| (pair / 8, pair % 8)) {
                let [there, back] = [(a, b), (b, a)].map(|(from, to)| reaches[from] >> to & 1 == 1);
                assert_eq!(there && back, place(a) == place(b), "{calls:?}");
                assert!(!there || place(b) <= place(a), "{calls:?}");
            }
        }
    }
}
