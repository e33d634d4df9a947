//! Which columns hold the time, the attitude and the rates.

use super::heading::Heading;

pub struct Layout {
    pub headings: Vec<Heading>,
    /// `None` if none is named so.
    pub time: Option<usize>,
    /// A column of dates beside one of times of day.
    pub date: Option<usize>,
    /// The year, month, day, hour, minute and second, if each has a column.
    pub calendar: Option<[usize; 6]>,
    /// Beside whole seconds, as ROS has them.
    pub nanoseconds: Option<usize>,
    pub segment: Option<usize>,
    pub form: Form,
    /// In the order that the form gives.
    pub attitude: Vec<usize>,
    /// A column of another quaternion, or of other MRPs, that could as well have been meant.
    pub other_attitude: Option<usize>,
    pub rates: Option<Vec<usize>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// x, y, z, w
    Lettered,
    /// q0 to q3, or q1 to q4.
    Numbered {
        is_scalar_first: bool,
    },
    /// a, b, c, d; four columns with no names; or an array's indices, as in quat_1 to quat_4.
    Unordered,
    Mrp,
    /// Roll, pitch, yaw.
    Angles,
    /// By rows.
    Matrix,
}

const TIMES: [&str; 19] = [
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
const NANOSECONDS: [&str; 3] = ["nanosec", "nsec", "nsecs"];
const QUATERNIONS: [&str; 7] = ["q", "orient", "att", "rot", "ep", "beta", "β"];
pub const MRPS: [&str; 3] = ["mrp", "sigma", "σ"];
const RATES: [&str; 7] = ["omega", "ω", "rate", "gyr", "angvel", "angularvel", "angular"];
/// Words that make a column something other than the attitude or its rate.
const OTHER: [&str; 12] = ["err", "dot", "cmd", "ref", "des", "target", "acc", "bias", "std", "cov", "torque", "mom"];

/// Columns that share a stem.
struct Group {
    stem: String,
    parts: Vec<(String, usize)>,
}

impl Group {
    fn columns(&self, parts: &str) -> Option<Vec<usize>> {
        parts.split(' ').map(|wanted| self.parts.iter().find(|(part, _)| part == wanted).map(|(_, at)| *at)).collect()
    }

    fn vector(&self) -> Option<Vec<usize>> {
        ["x y z", "0 1 2", "1 2 3"].iter().find_map(|parts| self.columns(parts))
    }

    fn quaternion(&self) -> Option<(Form, Vec<usize>)> {
        let scalars = ["w", "s", "r", "c"];
        let lettered = ["x y z", "i j k", "1 2 3"]
            .into_iter()
            .flat_map(|vector| scalars.map(|scalar| format!("{vector} {scalar}")));
        let forms =
            lettered.chain(["x y z 0", "x y z 4"].map(str::to_owned)).map(|parts| (Form::Lettered, parts)).chain([
                (Form::Numbered { is_scalar_first: true }, "0 1 2 3".to_owned()),
                (Form::Numbered { is_scalar_first: false }, "1 2 3 4".to_owned()),
                (Form::Unordered, "a b c d".to_owned()),
            ]);
        let is_array = self.has(&["quat", "orient", "att", "rot"]);
        let checked = |form| if is_array && form != Form::Lettered { Form::Unordered } else { form };
        forms.filter_map(|(form, parts)| Some((checked(form), self.columns(&parts)?))).next()
    }

    fn may_be_quaternion(&self) -> bool {
        self.has(&QUATERNIONS) || ["", "e"].contains(&self.stem.as_str())
    }

    /// Named as a target, an error or the like.
    fn is_secondary(&self) -> bool {
        ["qe", "qd", "qr", "qc"].contains(&self.stem.as_str()) || self.has(&OTHER)
    }

    fn has(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.stem.contains(word))
    }
}

/// The plainest names come first.
fn groups(headings: &[Heading]) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for (at, (stem, part)) in headings.iter().enumerate().filter_map(|(at, it)| Some((at, it.component()?))) {
        match groups.iter_mut().find(|group| group.stem == stem) {
            Some(group) => group.parts.push((part, at)),
            None => groups.push(Group { stem, parts: vec![(part, at)] }),
        }
    }
    groups.sort_by_key(|group| (group.stem != "q" && group.stem != "w", group.is_secondary()));
    groups
}

/// The places of roll, pitch and yaw.
pub fn angles(headings: &[Heading]) -> Option<Vec<usize>> {
    let angle = |names: &[&str]| {
        let is_angle = |it: &Heading| {
            it.has(names) && !["rate", "vel"].iter().chain(&OTHER).any(|word| it.words.concat().contains(word))
        };
        headings.iter().position(is_angle)
    };
    let names: [&[&str]; 3] = [&["roll", "phi", "φ"], &["pitch", "theta", "θ"], &["yaw", "heading", "psi", "ψ"]];
    names.into_iter().map(angle).collect()
}

/// The form and the places of a quaternion's components, whatever their stem.
pub fn quaternion(headings: &[Heading]) -> Option<(Form, Vec<usize>)> {
    groups(headings).iter().find_map(Group::quaternion)
}

fn attitude(headings: &[Heading], groups: &[Group]) -> Option<(Form, Vec<usize>)> {
    let is_mrp = |group: &&Group| group.has(&MRPS);
    let is_matrix =
        |group: &&Group| group.has(&["dcm", "rot", "mat"]) || ["c", "r", "a", "m"].contains(&group.stem.as_str());
    (groups.iter().filter(|group| group.may_be_quaternion()).find_map(Group::quaternion))
        .or_else(|| Some((Form::Angles, angles(headings)?)))
        .or_else(|| Some((Form::Mrp, groups.iter().filter(is_mrp).find_map(Group::vector)?)))
        .or_else(|| {
            Some((
                Form::Matrix,
                groups.iter().filter(is_matrix).find_map(|it| it.columns("11 12 13 21 22 23 31 32 33"))?,
            ))
        })
}

impl Layout {
    /// `None` unless they name an attitude.
    pub fn of(cells: &[String]) -> Option<Self> {
        Self::new(cells, None, None)
    }

    /// With the attitude and the time where they are known to be. The names give the rest.
    pub fn new(cells: &[String], chosen: Option<(Form, Vec<usize>)>, chosen_time: Option<usize>) -> Option<Self> {
        let is_chosen = chosen.is_some();
        let headings: Vec<_> = cells.iter().map(|cell| Heading::new(cell)).collect();
        let groups = groups(&headings);
        let (form, attitude) = chosen.or_else(|| attitude(&headings, &groups))?;
        let is_rate = |it: &&Group| {
            (it.has(&RATES) || ["w", "wb", "wbn", "wbody"].contains(&it.stem.as_str())) && !it.has(&OTHER)
        };
        let named = |names: &[&str]| {
            let fitting = (0..headings.len()).filter(|at| headings[*at].has(names) && !attitude.contains(at));
            let has_seconds = fitting.clone().any(|at| headings[at].has(&["sec", "secs"]));
            let fitting = fitting.filter(|at| !(has_seconds && headings[*at].has(&NANOSECONDS)));
            // "t" before "t_wheel", and otherwise the first.
            fitting.min_by_key(|at| {
                headings[*at].words.iter().any(|word| !TIMES.contains(&word.as_str()))
                    && headings[*at].time_unit.is_none()
            })
        };
        let calendar = ["year", "month", "day", "hour", "minute", "second"].map(|name| {
            headings.iter().position(|it| matches!(&it.words[..], [word] if word.len() > 2 && name.starts_with(word.strip_suffix('s').unwrap_or(word))))
        });
        let calendar = calendar.iter().all(Option::is_some).then(|| calendar.map(Option::unwrap_or_default));
        let calendar = calendar.filter(|columns| chosen_time.is_none_or(|time| time == columns[5]));
        let time = chosen_time.or(calendar.map(|columns| columns[5])).or(named(&TIMES));
        let date = named(&["date", "datum", "day"]);
        let has_whole_seconds = time.is_some_and(|at| headings[at].has(&["sec", "secs"]));
        let nanoseconds = named(&NANOSECONDS).filter(|at| has_whole_seconds && Some(*at) != time);
        let rivals = groups.iter().filter(|group| group.may_be_quaternion() && !group.is_secondary());
        let is_plain = groups.iter().any(|group| group.stem == "q" && group.quaternion().is_some());
        let other_attitude = rivals.filter_map(Group::quaternion).nth(1).filter(|_| !is_plain).map(|(_, at)| at[0]);
        let other_mrps = || {
            let rivals = groups.iter().filter(|group| group.has(&MRPS) && !group.is_secondary());
            rivals.filter_map(Group::vector).nth(1).map(|columns| columns[0])
        };
        let other_attitude = if form == Form::Mrp { other_mrps() } else { other_attitude }.filter(|_| !is_chosen);
        let is_free =
            |columns: &Vec<usize>| columns.iter().all(|at| !attitude.contains(at) && Some(*at) != chosen_time);
        Some(Self {
            time: time.or(date),
            date: date.filter(|date| time.is_some_and(|time| time != *date)),
            segment: headings.iter().position(|it| it.words == ["segment"]),
            rates: groups.iter().filter(is_rate).filter_map(Group::vector).find(is_free),
            calendar,
            nanoseconds,
            other_attitude,
            headings,
            form,
            attitude,
        })
    }
}
