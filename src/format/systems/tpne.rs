//! TimedPetriNetEditor's JSON. In an event graph each place has one arc in and one out, and is one arc of ours.

use crate::automaton::{Semiring, State};
use crate::diagnostic::{Error, Result, counted, quoted};
use crate::format::shared::decode::line_at;
use crate::format::shared::{Content, Context, Descriptor, Reader};
use crate::number::Number;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::value::RawValue;

pub(crate) const FORMAT: Descriptor = Descriptor {
    names: &["tpne"],
    reader: Reader::Signed {
        signature: |text| (text.trim_start().starts_with('{') && text.contains("\"nets\"")).into(),
        read,
    },
    writer: None,
};

/// A value that is still text, so that numbers stay exact and depth costs no stack.
#[derive(Clone, Copy)]
struct Json<'a> {
    file: &'a str,
    text: &'a str,
}

struct Object<'a>(Json<'a>, FxHashMap<String, &'a RawValue>);

impl<'a> Json<'a> {
    fn error(self, cause: String) -> Error {
        Error::input(cause).at_line(line_at(self.file, self.text.as_ptr().addr() - self.file.as_ptr().addr()))
    }

    fn object(self) -> Result<Object<'a>> {
        let fields =
            serde_json::from_str(self.text).map_err(|error| self.error(format!("this is no JSON object: {error}")))?;
        Ok(Object(self, fields))
    }

    fn string(self) -> Result<String> {
        serde_json::from_str(self.text).map_err(|_| self.error(format!("{} is no string", quoted(self.text))))
    }

    /// Reads a number, and places what is wrong with it.
    fn with<T>(self, read: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        read(self.text).map_err(|error| error.at_line(self.error(String::new()).line().unwrap_or(1)))
    }
}

impl<'a> Object<'a> {
    fn get(&self, key: &str) -> Option<Json<'a>> {
        let Self(whole, members) = self;
        members.get(key).map(|value| Json { text: value.get(), ..*whole }).filter(|value| value.text != "null")
    }

    fn require(&self, key: &str) -> Result<Json<'a>> {
        let Self(whole, _) = self;
        self.get(key).ok_or_else(|| whole.error(format!("`{key}` is missing here")))
    }

    fn list(&self, key: &str, context: &Context) -> Result<Vec<Json<'a>>> {
        let list = self.require(key)?;
        context.limits.allow_table("the net", list.text.len() as u64 / 16)?;
        let items: Vec<&RawValue> =
            serde_json::from_str(list.text).map_err(|_| list.error(format!("`{key}` must be a list")))?;
        Ok(items.into_iter().map(|item| Json { text: item.get(), ..list }).collect())
    }

    fn caption(&self) -> Result<Option<String>> {
        Ok(self.get("caption").map(Json::string).transpose()?.filter(|caption| !caption.is_empty()))
    }
}

struct Place<'a> {
    json: Json<'a>,
    name: String,
    tokens: u32,
    entering: Vec<(State, Number)>,
    leaving: Vec<State>,
}

fn read(text: &str, context: &mut Context) -> Result<()> {
    context.content = Content::Graph;
    context.declare(Semiring::MaxPlus, "a timed event graph")?;
    let file = Json { file: text, text }.object()?;
    let net = match file.list("nets", context)?[..] {
        [net] => net.object()?,
        ref nets => {
            return Err(Error::input(format!("the file has {}, and must have one", counted(nets.len(), "net"))));
        }
    };
    let transitions = transitions(&net, context)?;
    let mut places = Vec::new();
    let mut indices = FxHashMap::default();
    for json in net.list("places", context)? {
        let place = json.object()?;
        let id = format!("P{}", place.require("id")?.text);
        let tokens = place.get("tokens").map_or(Ok(0), |tokens| tokens.with(|tokens| context.steps(tokens)))?;
        if indices.insert(id.clone(), places.len()).is_some() {
            return Err(json.error(format!("there are two places {}", quoted(&id))));
        }
        places.push(Place {
            json,
            name: place.caption()?.unwrap_or(id),
            tokens,
            entering: Vec::new(),
            leaving: Vec::new(),
        });
    }
    for json in net.list("arcs", context)? {
        context.limits.poll()?;
        let arc = json.object()?;
        let from = arc.require("from")?.string()?;
        let to = arc.require("to")?.string()?;
        let duration = arc.get("duration").map(|duration| duration.with(str::parse::<Number>)).transpose()?;
        if let Some((&transition, &place)) = transitions.get(&from).zip(indices.get(&to)) {
            context
                .notes
                .extend(duration.is_none().then_some("an arc from a transition has no duration, and was given 0"));
            places[place].entering.push((transition, duration.unwrap_or_default()));
        } else if let Some((&place, &transition)) = indices.get(&from).zip(transitions.get(&to)) {
            context.notes.extend(
                duration
                    .filter(|duration| !duration.is_zero())
                    .map(|_| "the duration of an arc from a place was not used, as in the editor"),
            );
            places[place].leaving.push(transition);
        } else {
            return Err(json.error(format!(
                "the arc from {} to {} does not join a place and a transition of the net",
                quoted(&from),
                quoted(&to)
            )));
        }
    }
    for place in places {
        let ([(source, duration)], [target]) = (&place.entering[..], &place.leaving[..]) else {
            let entering = counted(place.entering.len(), "arc");
            let leaving = place.leaving.len();
            return Err(place.json.error(format!("the net is not an event graph: the place {} has {entering} in and {leaving} out, and must have one of each", quoted(&place.name))));
        };
        context.edge([*source, *target], false, duration.clone(), place.tokens);
    }
    context.refuse_deadlock()
}

/// The state of each `T<id>`. Captions are the names if they tell all transitions apart.
fn transitions(net: &Object, context: &mut Context) -> Result<FxHashMap<String, State>> {
    let describe = |json: Json| {
        let transition = json.object()?;
        let id = format!("T{}", transition.require("id")?.text);
        Ok((transition.caption()?.unwrap_or_else(|| id.clone()), id))
    };
    let all: Vec<(String, String)> =
        net.list("transitions", context)?.into_iter().map(describe).collect::<Result<_>>()?;
    let are_distinct = all.iter().map(|(name, _)| name).collect::<FxHashSet<_>>().len() == all.len();
    let mut states = FxHashMap::default();
    for (caption, id) in &all {
        if states.insert(id.clone(), context.builder.state(if are_distinct { caption } else { id })).is_some() {
            return Err(Error::input(format!("there are two transitions {}", quoted(id))));
        }
    }
    Ok(states)
}
