//! The record of a labelling: that of its run, with the labelled graph.

use super::function::{RunRecord, run};
use super::record::{Recorded, serialize_records};
use crate::diagnostic::Result;
use crate::model::Labelling;
use crate::number::{Length, Number};
use crate::work::Limits;
use serde::Serialize;
use std::collections::BTreeMap;

serialize_records!(Labelling);

type Labels<'a> = BTreeMap<&'a str, Number>;

#[derive(Serialize)]
struct Record<'a> {
    #[serde(flatten)]
    run: RunRecord<'a>,
    labelling: Option<GraphRecord<'a>>,
}

/// The vertices and edges are `null` if the graph is too large to list.
#[derive(Serialize)]
struct GraphRecord<'a> {
    vertices: Option<Vec<VertexRecord<'a>>>,
    edges: Option<Vec<[String; 2]>>,
    blocks: Vec<BlockRecord<'a>>,
}

#[derive(Serialize)]
struct VertexRecord<'a> {
    name: String,
    labels: Labels<'a>,
}

#[derive(Serialize)]
struct BlockRecord<'a> {
    repeat: &'a Length,
    /// For each slice, the labels at each place, or `null` where it has no vertex.
    slices: Vec<Vec<Option<Labels<'a>>>>,
}

fn graph<'a>(labelling: &'a Labelling, limits: &Limits) -> Result<GraphRecord<'a>> {
    let vertex =
        |(name, values): (String, Vec<Number>)| VertexRecord { name, labels: labelling.labels().zip(values).collect() };
    let sample = labelling.shortest_sample();
    let width = sample.graph.width;
    let at = |vertex: usize| {
        sample.graph.names[vertex]
            .as_ref()
            .map(|_| labelling.labels().zip(labelling.labels_at(&sample, vertex as u32).cloned()).collect())
    };
    let slice = |slice: usize| (slice * width..(slice + 1) * width).map(at).collect();
    let blocks = labelling.blocks().iter().zip(&sample.blocks);
    Ok(GraphRecord {
        vertices: limits
            .optional(labelling.vertices(limits))?
            .map(|vertices| vertices.into_iter().map(vertex).collect()),
        edges: limits.optional(labelling.edges(limits))?,
        blocks: blocks
            .map(|(block, &(first, _))| BlockRecord {
                repeat: block.repeat(),
                slices: (first..first + block.slices()).map(slice).collect(),
            })
            .collect(),
    })
}

fn record<'a>(labelling: Option<&'a Labelling>, limits: &Limits) -> Result<Record<'a>> {
    Ok(Record {
        run: run(labelling.map(|labelling| &labelling.run)),
        labelling: labelling.map(|labelling| graph(labelling, limits)).transpose()?,
    })
}

impl Recorded for Labelling {
    fn record<'a>(&'a self, limits: &'a Limits) -> Result<impl Serialize + 'a> {
        record(Some(self), limits)
    }
}

impl Recorded for Option<Labelling> {
    fn record<'a>(&'a self, limits: &'a Limits) -> Result<impl Serialize + 'a> {
        record(self.as_ref(), limits)
    }
}
