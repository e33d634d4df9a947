//! The films that are embedded in the binary.

use std::sync::{Arc, LazyLock};

use super::{Film, FilmFile};

macro_rules! films {
    ($($name:literal),+) => {
        &[$((concat!("film-", $name), include_str!(concat!("../../assets/films/", $name, ".toml")))),+]
    };
}

const FILMS: &[(&str, &str)] = films!["cristi", "tanygin", "de-ruiter", "boussalis", "ramp"];

pub fn names() -> impl Iterator<Item = &'static str> {
    FILMS.iter().map(|(name, _)| *name)
}

pub fn find(name: &str) -> Option<FilmFile> {
    FILMS.iter().find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|(name, text)| FilmFile::unsaved(name, text))
}

/// The films, which are parsed on first use.
pub fn all() -> &'static [Arc<Film>] {
    static ALL: LazyLock<Vec<Arc<Film>>> = LazyLock::new(|| {
        FILMS.iter().flat_map(|(name, text)| FilmFile::unsaved(name, text).read()).map(Arc::new).collect()
    });
    &ALL
}
