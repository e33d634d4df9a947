//! Tests from outside: the library, the commands and the real window. They are one program, so they link once.

mod addresses;
mod answers;
mod assignments;
mod attitude_files;
mod boussalis;
mod built_in;
mod cases;
mod classical;
mod commands;
mod cristi;
mod de_ruiter;
mod devices;
mod dice;
mod edges;
mod environment;
mod estimators;
mod exports;
mod external;
mod goals;
mod grading;
mod hardware;
mod layers;
mod lee;
#[cfg(target_os = "linux")]
mod limits;
mod logs;
mod lyapunov;
#[cfg(unix)]
mod manual;
mod margins;
mod mistakes;
#[cfg(target_os = "linux")]
mod output_files;
mod pace;
mod pitfalls;
mod plant;
mod ramp;
#[cfg(feature = "gui")]
mod record;
mod rosters;
mod schema;
mod scripts;
mod spellings;
mod standard_names;
mod stored;
mod studies;
mod support;
mod tanygin;
mod teaching;
mod telemetry;
mod tuning;
#[cfg(all(feature = "gui", target_os = "linux"))]
mod window;
