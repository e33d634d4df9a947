//! Which columns hold the time, the attitude and the rates.

use super::heading::ColumnHeading;

/// The role of each of a table's columns. Columns are given by their indices.
pub struct Layout {
    pub headings: Vec<ColumnHeading>,
    /// The time column, or `None` if no column has such a name.
    pub time: Option<usize>,
    /// A column of dates that accompanies a column of times of day.
    pub date: Option<usize>,
    /// The year, month, day, hour, minute and second, if each has a column.
    pub calendar: Option<[usize; 6]>,
    /// A column of nanoseconds that accompanies whole seconds, as in ROS.
    pub nanoseconds: Option<usize>,
    pub segment: Option<usize>,
    pub form: ColumnRepresentation,
    /// The attitude's columns, in the order that `form` specifies.
    pub attitude: Vec<usize>,
    /// A column of a second quaternion or MRP set that is an equally likely choice.
    pub other_attitude: Option<usize>,
    pub rates: Option<Vec<usize>>,
}

/// The attitude representation in a table's columns.
#[derive(Clone, Copy, PartialEq)]
pub enum ColumnRepresentation {
    /// A quaternion whose scalar is known by its name. The columns are listed as x, y, z, w.
    NamedScalarQuaternion,
    /// A quaternion named q0 to q3, or q1 to q4.
    NumberedQuaternion {
        is_scalar_first: bool,
    },
    /// A quaternion of unknown order: a, b, c, d; four unnamed columns; or an array's indices, as in quat_1 to quat_4.
    UnknownOrderQuaternion,
    Mrp,
    /// Euler angles: roll, pitch, yaw.
    EulerAngles,
    /// A direction cosine matrix, by rows.
    Matrix,
}

const TIME_NAMES: [&str; 19] = [
    "sampletimefine",
    "t",
    "time",
    "timestamp",
    "stamp",
    "epoch",
    "utc",
    "datetime",
    "elapsed",
    "seconds",
    "sec",
    "secs",
    "met",
    "jd",
    "mjd",
    "unix",
    "zeit",
    "temps",
    "tiempo",
];
const NANOSECOND_NAMES: [&str; 3] = ["nanosec", "nsec", "nsecs"];
const QUATERNION_NAMES: [&str; 7] = ["q", "orient", "att", "rot", "ep", "beta", "β"];
pub const MRP_NAMES: [&str; 3] = ["mrp", "sigma", "σ"];
const RATE_NAMES: [&str; 7] = ["omega", "ω", "rate", "gyr", "angvel", "angularvel", "angular"];
/// Words that make a column something other than the attitude or its rate.
const SECONDARY_WORDS: [&str; 12] =
    ["err", "dot", "cmd", "ref", "des", "target", "acc", "bias", "std", "cov", "torque", "mom"];

/// Columns whose names share a stem, such as q_x, q_y, q_z and q_w.
struct ColumnGroup {
    stem: String,
    /// Each component's name and column.
    parts: Vec<(String, usize)>,
}

impl ColumnGroup {
    fn columns(&self, parts: &str) -> Option<Vec<usize>> {
        parts
            .split(' ')
            .map(|wanted| self.parts.iter().find(|(part, _)| part == wanted).map(|(_, column)| *column))
            .collect()
    }

    fn vector(&self) -> Option<Vec<usize>> {
        ["x y z", "0 1 2", "1 2 3"].iter().find_map(|parts| self.columns(parts))
    }

    fn quaternion(&self) -> Option<(ColumnRepresentation, Vec<usize>)> {
        let scalars = ["w", "s", "r", "c"];
        let lettered = ["x y z", "i j k", "1 2 3"]
            .into_iter()
            .flat_map(|vector| scalars.map(|scalar| format!("{vector} {scalar}")));
        let forms = lettered
            .chain(["x y z 0", "x y z 4"].map(str::to_owned))
            .map(|parts| (ColumnRepresentation::NamedScalarQuaternion, parts))
            .chain([
                (ColumnRepresentation::NumberedQuaternion { is_scalar_first: true }, "0 1 2 3".to_owned()),
                (ColumnRepresentation::NumberedQuaternion { is_scalar_first: false }, "1 2 3 4".to_owned()),
                (ColumnRepresentation::UnknownOrderQuaternion, "a b c d".to_owned()),
            ]);
        let is_array = self.stem_contains(&["quat", "orient", "att", "rot"]);
        let checked = |form| {
            if is_array && form != ColumnRepresentation::NamedScalarQuaternion {
                ColumnRepresentation::UnknownOrderQuaternion
            } else {
                form
            }
        };
        forms.filter_map(|(form, parts)| Some((checked(form), self.columns(&parts)?))).next()
    }

    fn may_be_quaternion(&self) -> bool {
        self.stem_contains(&QUATERNION_NAMES) || ["", "e"].contains(&self.stem.as_str())
    }

    /// Whether the name marks a target, an error or the like, and not the attitude itself.
    fn is_secondary(&self) -> bool {
        ["qe", "qd", "qr", "qc"].contains(&self.stem.as_str()) || self.stem_contains(&SECONDARY_WORDS)
    }

    fn stem_contains(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.stem.contains(word))
    }
}

/// Groups the columns by stem, with the most likely names first.
fn groups(headings: &[ColumnHeading]) -> Vec<ColumnGroup> {
    let mut groups: Vec<ColumnGroup> = Vec::new();
    for (column, (stem, part)) in
        headings.iter().enumerate().filter_map(|(column, heading)| Some((column, heading.component()?)))
    {
        match groups.iter_mut().find(|group| group.stem == stem) {
            Some(group) => group.parts.push((part, column)),
            None => groups.push(ColumnGroup { stem, parts: vec![(part, column)] }),
        }
    }
    groups.sort_by_key(|group| (group.stem != "q" && group.stem != "w", group.is_secondary()));
    groups
}

/// The columns of roll, pitch and yaw.
pub fn find_euler_columns(headings: &[ColumnHeading]) -> Option<Vec<usize>> {
    let angle = |names: &[&str]| {
        let is_angle = |heading: &ColumnHeading| {
            heading.has_any_word(names)
                && !["rate", "vel"].iter().chain(&SECONDARY_WORDS).any(|word| heading.words.concat().contains(word))
        };
        headings.iter().position(is_angle)
    };
    let names: [&[&str]; 3] = [&["roll", "phi", "φ"], &["pitch", "theta", "θ"], &["yaw", "heading", "psi", "ψ"]];
    names.into_iter().map(angle).collect()
}

/// The form and the columns of a quaternion, whatever its stem.
pub fn quaternion(headings: &[ColumnHeading]) -> Option<(ColumnRepresentation, Vec<usize>)> {
    groups(headings).iter().find_map(ColumnGroup::quaternion)
}

fn attitude(headings: &[ColumnHeading], groups: &[ColumnGroup]) -> Option<(ColumnRepresentation, Vec<usize>)> {
    let is_mrp = |group: &&ColumnGroup| group.stem_contains(&MRP_NAMES);
    let is_matrix = |group: &&ColumnGroup| {
        group.stem_contains(&["dcm", "rot", "mat"]) || ["c", "r", "a", "m"].contains(&group.stem.as_str())
    };
    (groups.iter().filter(|group| group.may_be_quaternion()).find_map(ColumnGroup::quaternion))
        .or_else(|| Some((ColumnRepresentation::EulerAngles, find_euler_columns(headings)?)))
        .or_else(|| Some((ColumnRepresentation::Mrp, groups.iter().filter(is_mrp).find_map(ColumnGroup::vector)?)))
        .or_else(|| {
            Some((
                ColumnRepresentation::Matrix,
                groups.iter().filter(is_matrix).find_map(|group| group.columns("11 12 13 21 22 23 31 32 33"))?,
            ))
        })
}

impl Layout {
    /// Infers the layout from a header's cells. Returns `None` unless they name an attitude.
    pub fn of(cells: &[String]) -> Option<Self> {
        Self::new(cells, None, None)
    }

    /// Infers the layout from a header's cells, given any attitude and time columns that are already known.
    pub fn new(
        cells: &[String],
        chosen: Option<(ColumnRepresentation, Vec<usize>)>,
        chosen_time: Option<usize>,
    ) -> Option<Self> {
        let is_chosen = chosen.is_some();
        let headings: Vec<_> = cells.iter().map(|cell| ColumnHeading::new(cell)).collect();
        let groups = groups(&headings);
        let (form, attitude) = chosen.or_else(|| attitude(&headings, &groups))?;
        let is_rate = |group: &&ColumnGroup| {
            (group.stem_contains(&RATE_NAMES) || ["w", "wb", "wbn", "wbody"].contains(&group.stem.as_str()))
                && !group.stem_contains(&SECONDARY_WORDS)
        };
        let named = |names: &[&str]| {
            let matching = (0..headings.len())
                .filter(|column| headings[*column].has_any_word(names) && !attitude.contains(column));
            let has_seconds = matching.clone().any(|column| headings[column].has_any_word(&["sec", "secs"]));
            let matching =
                matching.filter(|column| !(has_seconds && headings[*column].has_any_word(&NANOSECOND_NAMES)));
            // Prefer "t" to "t_wheel", and otherwise take the first.
            matching.min_by_key(|column| {
                headings[*column].words.iter().any(|word| !TIME_NAMES.contains(&word.as_str()))
                    && headings[*column].time_unit.is_none()
            })
        };
        let calendar = ["year", "month", "day", "hour", "minute", "second"].map(|name| {
            headings.iter().position(|heading| {
                matches!(&heading.words[..], [word]
                    if word.len() > 2 && name.starts_with(word.strip_suffix('s').unwrap_or(word)))
            })
        });
        let calendar = calendar.iter().all(Option::is_some).then(|| calendar.map(Option::unwrap_or_default));
        let calendar = calendar.filter(|columns| chosen_time.is_none_or(|time| time == columns[5]));
        let time = chosen_time.or(calendar.map(|columns| columns[5])).or(named(&TIME_NAMES));
        let date = named(&["date", "datum", "day"]);
        let has_whole_seconds = time.is_some_and(|column| headings[column].has_any_word(&["sec", "secs"]));
        let nanoseconds = named(&NANOSECOND_NAMES).filter(|column| has_whole_seconds && Some(*column) != time);
        let candidates = groups.iter().filter(|group| group.may_be_quaternion() && !group.is_secondary());
        let is_plain = groups.iter().any(|group| group.stem == "q" && group.quaternion().is_some());
        let other_attitude =
            candidates.filter_map(ColumnGroup::quaternion).nth(1).filter(|_| !is_plain).map(|(_, columns)| columns[0]);
        let other_mrps = || {
            let candidates = groups.iter().filter(|group| group.stem_contains(&MRP_NAMES) && !group.is_secondary());
            candidates.filter_map(ColumnGroup::vector).nth(1).map(|columns| columns[0])
        };
        let other_attitude =
            if form == ColumnRepresentation::Mrp { other_mrps() } else { other_attitude }.filter(|_| !is_chosen);
        let is_free = |columns: &Vec<usize>| {
            columns.iter().all(|column| !attitude.contains(column) && Some(*column) != chosen_time)
        };
        Some(Self {
            time: time.or(date),
            date: date.filter(|date| time.is_some_and(|time| time != *date)),
            segment: headings.iter().position(|heading| heading.words == ["segment"]),
            rates: groups.iter().filter(is_rate).filter_map(ColumnGroup::vector).find(is_free),
            calendar,
            nanoseconds,
            other_attitude,
            headings,
            form,
            attitude,
        })
    }
}
