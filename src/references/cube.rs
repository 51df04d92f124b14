//! Makes the arrays of one cube, in which each field has a cell of its own.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde_json::json;

use super::axes::{Axis, Follower, Key, Plan, Pool, Row};
use super::cf::{self, Names, Parameter, Quantity};
use super::gather::CubeKey;
use super::horizontal::Grid;
use super::label::{self, Label};
use super::tree::{
    self, Array, Attributes, Content, Cube, Data, Fields, Place, Reader, attributes,
};
use super::vertical;
use crate::base::text;
use crate::finding::rule::Rule;
use crate::finding::{Fault, Finding};

/// A table of valid times that is larger than this is mostly holes, and is left to the user.
const MOST_VALID_TIMES: usize = 4 << 20;

pub struct Variable {
    pub parameter: Parameter,
    pub rows: Vec<Row>,
}

/// The fields of one cube.
pub struct Members {
    pub grid: Grid,
    /// Any one field, from which the places of the grid's points can be worked out.
    pub sample: Place,
    pub variables: IndexMap<Quantity, Variable, FxBuildHasher>,
}

#[derive(Clone, Copy)]
pub struct Style {
    pub reader: Reader,
    /// Whether an axis of one element becomes a scalar coordinate, as in cfgrib.
    pub squeezes: bool,
}

/// An axis and the name of its coordinate.
#[derive(Clone)]
struct Named<'a> {
    name: String,
    axis: Arc<Axis<'a>>,
    is_dimension: bool,
}

impl Named<'_> {
    fn dimension(&self) -> Option<(String, u64)> {
        self.is_dimension.then(|| (self.name.clone(), self.axis.labels.len() as u64))
    }
}

struct Builder<'a> {
    pool: &'a Pool,
    reader: Reader,
    names: Names,
    arrays: Vec<Array>,
    /// The coordinates that are no dimensions and that hold for every variable.
    auxiliary: Vec<String>,
    grid_dimensions: Vec<(String, u64)>,
    common: Vec<Named<'a>>,
    /// What variables have added, for others to share.
    dimensions: Vec<Named<'a>>,
    followers: Vec<(String, String, Follower<'a>)>,
    findings: &'a mut Vec<Finding>,
}

pub fn build(
    name: String,
    key: &CubeKey,
    mut members: Members,
    horizontal: Vec<Array>,
    style: Style,
    pool: &Pool,
    findings: &mut Vec<Finding>,
) -> Cube {
    // The plainest variable comes first, and so gets the plain name.
    members.variables.sort_unstable_keys();
    let (names, common, dimensions, followers) = Default::default();
    let mut builder = Builder {
        pool,
        reader: style.reader,
        names,
        arrays: Vec::new(),
        auxiliary: Vec::new(),
        grid_dimensions: members.grid.dimensions(),
        common,
        dimensions,
        followers,
        findings,
    };
    builder.add_common_axes(key, &members, style.squeezes);
    builder.add_valid_times();
    horizontal.into_iter().for_each(|array| builder.add_common(array));

    let common = builder.common.clone();
    let plans: Vec<_> = (members.variables.iter())
        .map(|(quantity, Variable { rows, .. })| {
            let stated = common.iter().filter(|named| states(&rows[0], named, pool));
            let axes: Vec<_> = stated.map(|named| &*named.axis).collect();
            Plan::new(rows, &quantity.qualifiers, &axes, pool)
        })
        .collect();
    for ((quantity, variable), plan) in members.variables.iter().zip(&plans) {
        let name = builder.names.take_first_free(&quantity.names(&variable.parameter));
        let mut attributes = cf::describe(quantity, &variable.parameter, key.statistic);
        attributes.extend(members.grid.variable_attributes());
        builder.add_variable(&name, attributes, &variable.rows, plan, &plans);
    }
    let mut attributes = attributes([
        ("cube", json!(name)),
        ("GRIB_typeOfLevel", json!(key.level.word)),
        ("GRIB_stepType", json!(key.statistic)),
        // They stay coordinates when every variable that names them is dropped.
        ("coordinates", json!(Some(builder.auxiliary.join(" ")).filter(|all| !all.is_empty()))),
    ]);
    attributes.extend(members.grid.cube_attributes());
    Cube { name, attributes, arrays: builder.arrays }
}

/// Whether a row has a place on an axis. The rows of a variable all do, or none does.
fn states(row: &Row, named: &Named<'_>, pool: &Pool) -> bool {
    pool.label(row, named.axis.key) != Label::Absent
}

fn coordinate(name: &str, along: Option<(String, u64)>, key: Key, labels: &[Label<'_>]) -> Array {
    let (data, mut attributes) = label::elements(labels);
    attributes.extend(cf::describe_axis(key));
    Array::new(name, along.into_iter().collect(), attributes, data)
}

impl<'a> Builder<'a> {
    fn add_common(&mut self, array: Array) {
        self.names.reserve(&array.name);
        if !matches!(&array.dimensions[..], [(only, _)] if *only == array.name) {
            self.auxiliary.push(array.name.clone());
        }
        self.arrays.push(array);
    }

    fn add_common_axes(&mut self, cube: &CubeKey, members: &Members, squeezes: bool) {
        let (pool, variables) = (self.pool, || members.variables.values());
        let rows = || variables().flat_map(|variable| &variable.rows);
        let labels = |key| rows().map(move |row| pool.label(row, key));
        for (key, name) in [(Key::Member, "number"), (Key::Time, "time"), (Key::Step, "step")] {
            let axis = Axis::new(key, labels(key).filter(|label| *label != Label::Absent));
            // A scalar would seem to hold for the variables that lack it, too.
            let is_partial =
                variables().any(|each| pool.label(&each.rows[0], key) == Label::Absent);
            if !axis.labels.is_empty() {
                let is_dimension = !squeezes || is_partial || axis.labels.len() > 1;
                let named = Named { name: name.into(), axis: axis.into(), is_dimension };
                self.add_common(coordinate(name, named.dimension(), key, &named.axis.labels));
                self.common.push(named);
            }
        }
        let axis = Axis::ordered(Key::Level, labels(Key::Level), |a, b| match (a, b) {
            (Label::Level(a), Label::Level(b)) => cube.level.order(a, b),
            _ => a.cmp(b),
        });
        let levels: Vec<_> = axis.labels.iter().filter_map(|label| label.level()).collect();
        if levels.len() > 1 || levels.iter().any(|level| vertical::has_value(level)) {
            let is_dimension = !squeezes || levels.len() > 1;
            let named = Named { name: cube.level.name(), axis: axis.into(), is_dimension };
            for (ending, attributes, values) in cube.level.coordinates(&levels) {
                let (name, along) =
                    (named.name.clone() + ending, Vec::from_iter(named.dimension()));
                self.add_common(Array::new(&name, along, attributes, Data::Numbers(values)));
            }
            self.common.push(named);
        }
    }

    fn add_valid_times(&mut self) {
        let find = |key| self.common.iter().find(|named| named.axis.key == key);
        let Some((time, step)) = find(Key::Time).zip(find(Key::Step)) else { return };
        let [times, steps] = [time, step].map(|named| {
            named.axis.labels.iter().filter_map(|label| label.integer()).collect::<Vec<_>>()
        });
        if times.len() * steps.len() <= MOST_VALID_TIMES {
            let sums = times.iter().flat_map(|time| steps.iter().map(move |step| time + step));
            let mut attributes = label::time_units();
            attributes.insert("standard_name".into(), "time".into());
            let along = time.dimension().into_iter().chain(step.dimension()).collect();
            let data = Data::Integers(sums.collect());
            self.add_common(Array::new("valid_time", along, attributes, data));
        }
    }

    /// The dimension of a part, which is another variable's if that has the same labels.
    fn dimension_for(&mut self, axis: &Axis<'a>, variable: &str) -> Named<'a> {
        if let Some(same) = self.dimensions.iter().find(|named| *named.axis == *axis) {
            return same.clone();
        }
        let part = if let Key::Part(part) = axis.key { part } else { "" };
        let name = self.names.take_first_free(&[part.into(), format!("{part}_{variable}")]);
        let named = Named { name, axis: axis.clone().into(), is_dimension: true };
        self.arrays.push(coordinate(&named.name, named.dimension(), axis.key, &axis.labels));
        self.dimensions.push(named.clone());
        named
    }

    /// The name of a follower's coordinate. xarray shows it with every variable along the same
    /// axis, so the plain name is kept for one that holds for them all.
    fn follower_name(
        &mut self,
        follower: &Follower<'a>,
        along: &Named<'_>,
        wanted: String,
    ) -> String {
        let is_same = |(_, axis, other): &&(_, String, _)| *axis == along.name && other == follower;
        if let Some((name, ..)) = self.followers.iter().find(is_same) {
            return name.clone();
        }
        let (name, key) = (self.names.take_first_free(&[wanted]), Key::Part(follower.name));
        self.arrays.push(coordinate(&name, along.dimension(), key, &follower.labels));
        self.followers.push((name.clone(), along.name.clone(), follower.clone()));
        name
    }

    fn add_variable(
        &mut self,
        name: &str,
        mut attributes: Attributes,
        rows: &[Row],
        plan: &Plan<'a>,
        all_plans: &[Plan<'a>],
    ) {
        let pool = self.pool;
        let mut axes: Vec<_> =
            plan.dimensions.iter().map(|axis| self.dimension_for(axis, name)).collect();
        let common = self.common.iter().filter(|named| named.is_dimension);
        axes.extend(common.filter(|named| states(&rows[0], named, pool)).cloned());
        let mut auxiliary = self.auxiliary.clone();
        for follower in &plan.followers {
            let wanted = match all_plans.iter().all(|plan| plan.followers.contains(follower)) {
                true => follower.name.to_owned(),
                false => format!("{}_{name}", follower.name),
            };
            let along = axes.iter().find(|named| named.axis.key == follower.along);
            auxiliary.extend(along.map(|along| self.follower_name(follower, along, wanted)));
        }
        for (part, label) in &plan.constants {
            attributes.insert(format!("GRIB_{part}"), label.to_json());
        }
        if !auxiliary.is_empty() {
            attributes.insert("coordinates".into(), auxiliary.join(" ").into());
        }

        let outer: Vec<_> = axes.iter().filter_map(Named::dimension).collect();
        let lengths: Vec<_> = outer.iter().map(|(_, length)| *length).collect();
        // With room for every field to be a duplicate.
        let Some(size) =
            tree::size(&lengths).filter(|&size| tree::size(&[size, rows.len() as u64]).is_some())
        else {
            let detail =
                format!("{name} is left out: its fields differ in too many ways for a cube");
            return self.report(rows[0].place, Rule::NotServed, detail);
        };
        let cell = |row: &Row| {
            let index = axes.iter().fold(0, |index, Named { axis, .. }| {
                index * axis.labels.len() as u64 + axis.position(row, pool) as u64
            });
            (index, row.place)
        };
        let (cells, duplicates) = part_duplicates(rows.iter().map(cell).collect(), size);
        if let (Some(&(_, first)), Some(&(last, _))) = (duplicates.first(), duplicates.last()) {
            let apart = self.names.take_first_free(&[format!("{name}_duplicate")]);
            let copies = (self.names.take_first_free(&[format!("{name}_copy")]), last / size + 1);
            let detail = format!(
                "{name} has {} whose cell an earlier one holds; see the variable {apart}",
                text::count(duplicates.len() as u64, "field"),
            );
            self.report(first, Rule::Collision, detail);
            let outer = [copies].into_iter().chain(outer.clone()).collect();
            self.add_fields(&apart, outer, attributes.clone(), duplicates);
        }
        self.add_fields(name, outer, attributes, cells);
    }

    fn add_fields(
        &mut self,
        name: &str,
        mut dimensions: Vec<(String, u64)>,
        attributes: Attributes,
        cells: Vec<Cell>,
    ) {
        let lengths = |of: &[(String, u64)]| of.iter().map(|(_, length)| *length).collect();
        let (outer, inner) = (lengths(&dimensions), lengths(&self.grid_dimensions));
        let sources = self.pool.sources.clone();
        let fields =
            Fields { content: Content::Values, reader: self.reader, outer, inner, cells, sources };
        dimensions.extend(self.grid_dimensions.iter().cloned());
        self.arrays.push(Array::new(name, dimensions, attributes, Data::Fields(fields.into())));
    }

    fn report(&mut self, place: Place, rule: Rule, detail: String) {
        let source = &self.pool.sources[place.source as usize];
        self.findings.push(source.finding(Fault::new(place.offset, rule, detail)));
    }
}

type Cell = (u64, Place);

/// Sorts the cells. A field whose cell an earlier one holds moves to the same cell of a further
/// copy of the array, which has `size` cells.
fn part_duplicates(mut cells: Vec<Cell>, size: u64) -> (Vec<Cell>, Vec<Cell>) {
    cells.sort_by_key(|cell| cell.0);
    let mut duplicates = Vec::new();
    for same in cells.chunk_by(|a, b| a.0 == b.0) {
        let copies = same[1..].iter().zip(0..);
        duplicates.extend(copies.map(|(&(index, place), copy)| (copy * size + index, place)));
    }
    duplicates.sort_by_key(|cell| cell.0);
    cells.dedup_by_key(|cell| cell.0);
    (cells, duplicates)
}
