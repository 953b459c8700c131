//! Timetables and delays, against relaxing arcs and playing the rounds through.

use crate::limits;
use crate::model::{Model, Q, q};
use crate::random::{TAME, WILD, models};
use fastrand::Rng;
use num_bigint::BigInt;
use num_traits::Zero;
use unitrop::{Automaton, Conflict, Number, Query, Selection, State};

fn number(value: &Q) -> Number {
    value.to_string().parse().unwrap()
}

/// The states that the text names, with their numbers in the model.
fn states(model: &Model, automaton: &Automaton) -> Vec<(usize, State)> {
    model.names.iter().enumerate().filter_map(|(index, name)| Some((index, automaton.state(name)?))).collect()
}

/// The offsets by relaxing every arc until nothing moves. `None` if that never ends.
fn relaxed(model: &Model, cycle_time: &Q) -> Option<Vec<Q>> {
    let mut offsets = vec![Q::zero(); model.names.len()];
    for _ in 0..=offsets.len() {
        let before = offsets.clone();
        for arc in &model.arcs {
            let forced = &offsets[arc.from] + &arc.weight - cycle_time * BigInt::from(arc.steps);
            offsets[arc.to] = model.best([forced, offsets[arc.to].clone()]).unwrap();
        }
        if before == offsets {
            return Some(offsets);
        }
    }
    None
}

/// Those whose cycles of no steps all allow some timetable.
fn meaningful(models: impl Iterator<Item = Model>) -> impl Iterator<Item = Model> {
    let leisurely = |model: &Model| Q::from(BigInt::from(if model.max_plus { 1 } else { -1 }) << 140);
    models.filter(move |model| relaxed(model, &leisurely(model)).is_some())
}

#[test]
fn a_timetable_is_the_least_solution_or_there_is_none() {
    let mut rng = Rng::with_seed(230);
    let (mut kept, mut beaten) = (0, 0);
    for model in meaningful(models(230, 400, WILD)) {
        let automaton = model.automaton();
        let cycle_time = Q::new(rng.i32(-20..20).into(), rng.i32(1..4).into());
        let outcome = automaton.timetable(&Query::default().cycle_time(number(&cycle_time)), &limits()).unwrap();
        let Some(offsets) = relaxed(&model, &cycle_time) else {
            assert!(outcome.is_err(), "{cycle_time} on {model}");
            beaten += 1;
            continue;
        };
        let timetable = outcome.unwrap();
        for (index, state) in states(&model, &automaton) {
            assert_eq!(q(&timetable.offset(state)), offsets[index], "{cycle_time} on {model}");
        }
        kept += 1;

        let Some(best) = timetable.best_rate().map(q) else { continue };
        let tightest = automaton.timetable(&Query::default(), &limits()).unwrap().unwrap();
        let offsets = relaxed(&model, &best).unwrap();
        assert!(states(&model, &automaton).iter().all(|&(index, state)| q(&tightest.offset(state)) == offsets[index]));
        let hair = Q::new(if model.max_plus { 1 } else { -1 }.into(), 100_000.into());
        assert!(relaxed(&model, &(best - hair)).is_none(), "{model}");
    }
    assert!(kept > 80 && beaten > 80, "{kept} {beaten}");
}

/// The lateness in each round, from the times at which things really happen.
fn played(model: &Model, plan: &[Q], cycle_time: &Q, late: &[(usize, Q)], rounds: usize) -> Vec<Vec<Q>> {
    let planned = |state: usize, round: i64| &plan[state] + cycle_time * BigInt::from(round);
    let mut times: Vec<Vec<Q>> = Vec::new();
    for round in 0..rounds {
        times.push((0..plan.len()).map(|state| planned(state, round as i64)).collect());
        late.iter().filter(|_| round == 0).for_each(|(state, amount)| times[0][*state] += amount);
        let mut has_moved = true;
        while std::mem::take(&mut has_moved) {
            for arc in &model.arcs {
                let earlier = round as i64 - arc.steps as i64;
                let left =
                    if earlier < 0 { planned(arc.from, earlier) } else { times[earlier as usize][arc.from].clone() };
                let arrival = left + &arc.weight;
                if arrival > times[round][arc.to] {
                    times[round][arc.to] = arrival;
                    has_moved = true;
                }
            }
        }
    }
    let lateness =
        |(row, round): (Vec<Q>, i64)| row.iter().zip(0..).map(|(time, state)| time - planned(state, round)).collect();
    times.into_iter().zip(0..).map(lateness).collect()
}

#[test]
fn a_delay_is_what_playing_the_rounds_gives() {
    let mut rng = Rng::with_seed(231);
    let (mut absorbed, mut lasting, mut broken) = (0, 0, 0);
    for model in meaningful(models(231, 300, TAME).map(|model| Model { max_plus: true, ..model })) {
        let automaton = model.automaton();
        let states = states(&model, &automaton);
        let Ok(tightest) = automaton.timetable(&Query::default(), &limits()) else { continue };
        let cycle_time = q(tightest.unwrap().cycle_time()) + Q::new(rng.i32(-2..4).max(0).into(), 2.into());
        let named = |pairs: &[(usize, Q)]| {
            Selection::Weighted(
                pairs.iter().map(|(state, value)| (model.names[*state].clone(), number(value))).collect(),
            )
        };
        let mut late = Vec::from_iter(states.iter().map(|pair| (pair.0, Q::new(rng.i32(0..25).into(), 2.into()))));
        rng.shuffle(&mut late);
        late.truncate(rng.usize(1..3));

        let mut plan = relaxed(&model, &cycle_time).unwrap();
        let mut query = Query::default().cycle_time(number(&cycle_time));
        if rng.bool() {
            plan[states[rng.usize(..states.len())].0] += Q::new(rng.i32(-1..3).into(), 3.into());
            query = query.plan(named(&Vec::from_iter(states.iter().map(|pair| (pair.0, plan[pair.0].clone())))));
        }
        let context = format!("{late:?} at {cycle_time} with {plan:?} in {model}");
        let outcome = automaton.delay(&named(&late), &query, &limits()).unwrap();
        let time_for =
            |arc: &crate::model::Arc| &plan[arc.to] - &plan[arc.from] + &cycle_time * BigInt::from(arc.steps);
        if model.arcs.iter().any(|arc| time_for(arc) < arc.weight) {
            assert!(matches!(outcome, Err(Conflict::Arc(arc)) if arc.planned < arc.arc.weight), "{context}");
            broken += 1;
            continue;
        }

        let delay = outcome.unwrap();
        let table = played(&model, &plan, &cycle_time, &late, 2 * delay.rounds() + 30);
        for (round, row) in table.iter().enumerate() {
            assert!(states.iter().all(|&(index, state)| q(&delay.lateness(round, state)) == row[index]), "{context}");
        }
        let on_time_from =
            table.iter().rposition(|row| row.iter().any(|late| !late.is_zero())).map_or(0, |last| last + 1);
        assert_eq!(delay.absorbed(), Some(on_time_from).filter(|&round| round <= delay.rounds()), "{context}");
        *if delay.absorbed().is_some() { &mut absorbed } else { &mut lasting } += 1;
        assert!(roxmltree::Document::parse(&delay.plot("R&D").unwrap()).is_ok());
    }
    assert!(absorbed > 30 && lasting > 30 && broken > 10, "{absorbed} {lasting} {broken}");
}

/// Data for an equation, as text and as its value in each round.
fn random_data(rng: &mut Rng) -> (String, Box<dyn Fn(i64) -> Option<i64>>) {
    let (value, slope, round) = (rng.i64(-20..90), rng.i64(-3..4), rng.i64(0..9));
    match rng.u8(..5) {
        0 => (format!("{value}"), Box::new(move |_| Some(value))),
        1 => (format!("({slope}) * k + {value}"), Box::new(move |k| Some(slope * k + value))),
        2 => (format!("({value} if k = {round} else -inf)"), Box::new(move |k| (k == round).then_some(value))),
        3 => (format!("(25 * k if k <= {round} else -inf)"), Box::new(move |k| (k <= round).then_some(25 * k))),
        _ => (format!("({value} if k >= {round} else -inf)"), Box::new(move |k| (k >= round).then_some(value))),
    }
}

#[test]
fn a_timetable_keeps_to_the_data_of_every_round() {
    let mut rng = Rng::with_seed(232);
    for _ in 0..200 {
        let (data, data_at) = random_data(&mut rng);
        let given = rng.i64(0..4);
        let is_x_given = rng.bool();
        let start = if is_x_given { format!("x({given}) = 0; ") } else { String::new() };
        let text = format!("x(k) = max(x(k-1) + 2, {data}); {start}y({given}) = 0; y(k) = max(x(k) + 1, y(k-1) + 1)");
        let rounds = (0..40).filter(|&k| !(is_x_given && k == given));
        let needed = rounds.filter_map(|k| Some(data_at(k)? - 10 * k)).max();
        let least = needed.unwrap_or(0).max(0);

        let read = Automaton::from_equations(&text).unwrap();
        let automaton = Automaton::from_snapshot(&read.to_snapshot(), &limits()).unwrap();
        let query = Query::default().cycle_time(Number::from(10));
        let timetable = automaton.timetable(&query, &limits()).unwrap().unwrap();
        let offsets = ["x", "y"].map(|name| timetable.offset(automaton.state(name).unwrap()));
        assert_eq!(offsets, [least.into(), (least + 1).into()], "{text}");

        let is_kept = |x: i64| {
            let plan = Selection::Weighted(vec![("x".into(), x.into()), ("y".into(), 500.into())]);
            let late = Selection::Weighted(vec![("x".into(), 1.into())]);
            automaton.delay(&late, &query.clone().plan(plan), &limits()).unwrap().is_ok()
        };
        assert!(needed.is_none_or(|needed| is_kept(needed) && !is_kept(needed - 1)), "{text}");
    }
}

#[test]
fn only_a_value_in_the_text_takes_the_place_of_the_data() {
    for (text, offset) in [
        ("x(k) = max(x(k-1) + 2, 30)", "30"),
        ("x(0) = 0; x(k) = max(x(k-1) + 2, 30)", "20"),
        ("x(0) = 50; x(k) = max(x(k-1) + 2, 3)", "0"),
        ("x(k) = max(x(k-1) + 2, 61/2); y(0) = 0; y(k) = max(x(k), y(k-1))", "61/2"),
        ("x(0) = 0; x(k) = max(x(k-1) + 2, u(k)); u(2) = 70; u(k) = 0", "50"),
        ("x(k) = min(x(k-1) + 20, -30); y(0) = 0; y(k) = min(x(k), y(k-1) + 20)", "-30"),
    ] {
        let automaton = Automaton::from_equations(text).unwrap();
        let query = Query::default().cycle_time(Number::from(if text.contains("min") { -10 } else { 10 }));
        let timetable = automaton.timetable(&query, &limits()).unwrap().unwrap();
        assert_eq!(timetable.offset(automaton.state("x").unwrap()), offset.parse().unwrap(), "{text}");
    }
}

#[test]
fn a_spectrum_that_is_ahead_of_some_data_holds_only_in_the_end() {
    for (data, holds) in [("(90 if k = 3 else -inf)", false), ("(1 if k = 3 else -inf)", true)] {
        let automaton = Automaton::from_equations(&format!("x(0) = 0; x(k) = max(x(k-1) + 2, {data})")).unwrap();
        assert_eq!(automaton.spectrum(&Query::default(), &limits()).unwrap().holds_from_the_start(), holds, "{data}");
    }
}

#[test]
fn easing_stops_where_a_duration_is_zero() {
    let mut stopped = 0;
    let as_durations = |mut model: Model| {
        model.arcs.iter_mut().for_each(|arc| arc.weight = num_traits::Signed::abs(&arc.weight));
        Model { max_plus: true, ..model }
    };
    for model in meaningful(models(233, 300, TAME).map(as_durations)) {
        let automaton = model.automaton();
        for easing in automaton.slack(&Query::default(), &limits()).unwrap().unwrap().easings() {
            let [amount, rate] = [&easing.feasible_amount, &easing.feasible_rate].map(|each| q(each.as_ref().unwrap()));
            let weight = q(&easing.arc.weight);
            assert_eq!(amount, easing.amount.iter().map(q).fold(weight.clone(), Ord::min), "{model}");
            stopped += usize::from(easing.amount != easing.feasible_amount);

            let mut eased = model.clone();
            let is_it = |arc: &&mut crate::model::Arc| {
                let ends = [arc.from, arc.to].map(|end| automaton.state(&model.names[end]));
                ends == [Some(easing.arc.source), Some(easing.arc.target)]
                    && arc.weight == weight
                    && arc.steps == u64::from(easing.arc.steps)
            };
            eased.arcs.iter_mut().find(is_it).unwrap().weight -= &amount;
            let hair = Q::new(1.into(), 100_000.into());
            assert!(relaxed(&eased, &rate).is_some() && relaxed(&eased, &(rate - hair)).is_none(), "{model}");
        }
    }
    assert!(stopped > 30, "{stopped}");

    let report = |text: &str| crate::wfa(text).slack(&Query::default(), &limits()).unwrap().unwrap().to_string();
    let durations = "semiring max-plus; a -> b 5; b -> a 1; a -> a 1";
    assert!(report(durations).contains("by up to 1, which is all of it, lowers the rate to 5/2"));
    assert!(!report(&format!("{durations}; b -> c -1")).contains("all of it"));
}

#[test]
fn no_name_or_title_makes_a_picture_ill_formed() {
    let controls = (0..=0x20).chain(0x7f..=0xa0).chain([0x2028, 0xfffe, 0xffff, 0x26, 0x3c]);
    for odd in controls.filter_map(char::from_u32) {
        let name = format!("a{odd}b");
        let mut builder = unitrop::Builder::new(unitrop::Semiring::MaxPlus);
        let state = builder.state(&name);
        builder.initial(state, 0).accepting(state, 0).arc(state, state, 2);
        let automaton = builder.build().unwrap();
        let query = Query::default();
        let late = Selection::Weighted(vec![(name.clone(), 1.into())]);
        let pictures = [
            automaton.analyze(&limits()).unwrap().plot(&name, None, &limits()),
            automaton.plot_states(&name, None, &query, &limits()),
            automaton.delay(&late, &query, &limits()).unwrap().unwrap().plot(&name),
        ];
        for picture in pictures {
            assert!(roxmltree::Document::parse(&picture.unwrap()).is_ok(), "{odd:?}");
        }
    }
}

#[cfg(feature = "cli")]
mod program {
    use crate::program::run_in;
    use serde_json::{Value, json};

    const LINE: &str = "from,to,weight,steps\nA,B,10,2\nB,A,8,1\n";

    #[test]
    fn the_table_of_spectrum_is_a_plan() {
        let folder = tempfile::tempdir().unwrap();
        let run = |arguments: &str| run_in(folder.path(), &format!("{arguments} --max-plus"), LINE);
        assert_eq!(run("spectrum - --cycle-time 8 -o plan.csv").code, 0);
        let delay: Value = serde_json::from_str(&run("delay - A=12 --plan plan.csv --json").out).unwrap();
        let lateness = [["12", "0"], ["0", "0"], ["0", "6"], ["6", "0"]];
        let expected = json!({"cycle_time": "8", "states": ["A", "B"], "plan": ["0", "0"], "absorbed": "4", "period": null, "lateness": lateness});
        assert_eq!(delay, expected);

        for (arguments, code, words) in [
            ("spectrum - --cycle-time 5", 1, "A → B → A"),
            ("delay - A=1 --cycle-time 8 --plan A=0,B=1", 1, "B → A"),
            ("delay - A=1 --plan A=0", 2, "no time for `B`"),
            ("delay - A=-1", 2, "cannot be early"),
            ("delay - C=1", 2, "`C`"),
            ("delay - A", 2, "how late"),
            ("delay - A=1,B=2", 0, "2 of 2 states"),
            ("delay - A=1 --cycle-time 9 --states B", 0, "0 of 1 chosen state"),
            ("delay - A=1 --plan A=08:00,B=0", 2, "`08:00`, which is not a number"),
            ("orbit - 0..3 --start B=0,A=2", 0, "`delay`"),
            ("spectrum - --cycle-time 20/3", 0, "20/3 ≈ 6.6667"),
        ] {
            let ended = run(arguments);
            let said = ended.out + &ended.errors;
            assert!(ended.code == code && said.contains(words), "{arguments}: {said}");
        }
        assert_eq!(run("orbit - 0..3 --start B=0,A=2").out, run("orbit - 0..3 --start 2,0").out);
        assert!(run_in(folder.path(), "delay - A=1", LINE).errors.contains("--max-plus"));
    }

    #[test]
    fn a_cycle_of_no_steps_is_called_a_deadlock() {
        let net = "from,to,weight,steps\nfork,work,2,0\nwork,fork,0,0\nwork,work,1,1\n";
        for question in
            ["spectrum -", "spectrum - --cycle-time 9", "slack -", "delay - work=1", "rates -", "power - star"]
        {
            let ended = run_in(".".as_ref(), &format!("{question} --max-plus"), net);
            assert!(ended.code != 0 && (ended.out + &ended.errors).contains("deadlock"), "{question}");
        }
    }

    #[test]
    fn a_short_cycle_run_or_table_is_wrapped_and_whole() {
        for stations in [3, 12, 24] {
            let name = |station: usize| format!("The_train_to_station_number_{:02}", station % stations);
            let arcs = String::from_iter((0..stations).map(|from| format!("{},{},9\n", name(from), name(from + 1))));
            let delay = format!("delay - {}=5", name(0));
            let run = format!("run - {}", stations - 1);
            for question in [
                "spectrum -",
                "spectrum - --cycle-time 8",
                "spectrum - --cycle-time 9",
                "slack -",
                "rates -",
                "orbit -",
                "orbit - 0..2",
                "power - 2",
                &delay,
                &run,
            ] {
                let report =
                    run_in(".".as_ref(), &format!("{question} --max-plus"), &format!("from,to,weight\n{arcs}")).out;
                assert!((0..stations).all(|station| report.contains(&name(station))), "{question}: {report}");
                assert!(!report.contains('…') && !report.contains("JSON"), "{question}: {report}");
                // A row of `slack` has two names and a sentence.
                let longest = report.lines().map(|line| line.chars().count()).max().unwrap();
                assert!(longest <= 100 || question == "slack -", "{question}: {report}");
            }
        }
    }

    #[test]
    fn a_vector_is_never_read_against_its_names() {
        let folder = tempfile::tempdir().unwrap();
        let orbit =
            |start: &str, text: &str| run_in(folder.path(), &format!("orbit - 0 --max-plus --start {start}"), text);
        assert!(orbit("0=5,1=3", "1 2\n3 4\n").errors.contains("`0`, which is no state"));

        std::fs::write(folder.path().join("typo.csv"), "A,1O\nB,2\n").unwrap();
        assert!(orbit("typo.csv", LINE).errors.contains("`1O`, which is not a number"));

        let equations = "x1(k+1) = max(x3(k), x2(k)); x2(k+1) = x1(k); x3(k+1) = x2(k)";
        let lettered = equations.replace("x1", "a").replace("x2", "b").replace("x3", "c");
        for (text, order) in [(equations, "(x1, x3, x2)"), (&lettered, "(a, c, b)")] {
            assert!(orbit("1,2,3", text).errors.contains(order), "{text}");
        }
        assert!(!orbit("1,2", LINE).errors.contains("order"));
    }

    #[test]
    fn the_weight_of_a_node_goes_to_the_arcs_that_leave_it() {
        let dot = "digraph { a [t=4]; b [t=0.5]; c; a -> b [weight=1]; b -> a [weight=2]; b -> c [weight=3] }";
        let graphml = r#"<graphml><key id="0" for="node" attr.name="t"><default>0.5</default></key>
            <key id="1" for="edge" attr.name="weight"/><graph edgedefault="directed">
            <node id="a"><data key="0">4</data></node><node id="b"/><node id="c"/>
            <edge source="a" target="b"><data key="1">1</data></edge><edge source="b" target="a"><data key="1">2</data></edge>
            <edge source="b" target="c"><data key="1">3</data></edge></graph></graphml>"#;
        let run = |flags: &str, text: &str| run_in(".".as_ref(), &format!("convert - {flags}"), text);
        for text in [dot, graphml] {
            assert!(run("--node-weight t", text).out.ends_with("a -> b 5\nb -> a 2.5\nb -> c 3.5\n"));
            assert!(run("", text).errors.contains("--node-weight"));
            assert!(run("--node-weight u", text).errors.contains("no node has the attribute `u`"));
        }
        assert!(run("--node-weight t", &dot.replace("b [t=0.5];", "")).errors.contains("the node `b` has no `t`"));
        // Neither a value with a unit nor a name that is used for drawing may be passed over.
        assert_eq!(run("--node-weight t", r#"digraph { node [t=1]; a [t="2ms"]; a -> b }"#).code, 2);
        let labelled = "digraph { node [size=1]; a [size=2]; a -> b [label=data]; b -> a [label=ack] }";
        assert!(run("--node-weight size", labelled).out.ends_with("a -> b 2\nb -> a 1\n"));
        assert_eq!(run("--node-weight size", &labelled.replace("ack", "7")).code, 2);
        assert!(run("--node-weight t", "a -> b 1\n").errors.contains("--node-weight has no effect"));
    }
}
