//! The parts of SWI-Prolog that Lariat leaves out, so that a program that needs one can be told which.

use crate::term::Atom;

#[derive(Debug, PartialEq, Eq)]
pub struct Absent {
    pub name: &'static str,
    /// How the names of its libraries begin, and those of its predicates.
    libraries: &'static str,
    predicates: &'static str,
}

const fn absent(name: &'static str, libraries: &'static str, predicates: &'static str) -> Absent {
    Absent {
        name,
        libraries,
        predicates,
    }
}

const ALL: &[Absent] = &[
    Absent::DICTS,
    Absent::CHR,
    absent(
        "threads",
        "thread_pool threadutil",
        "thread_ message_queue_ mutex_ first_solution",
    ),
    absent("engines", "lazy_lists", "engine_"),
    absent(
        "regular expressions",
        "pcre regex",
        "re_match re_replace re_split re_compile re_foldl",
    ),
    absent(
        "HTTP libraries",
        "http/ pengines",
        "http_ html_ reply_ json_read json_write atom_json",
    ),
];

impl Absent {
    pub const DICTS: Absent = absent(
        "dicts",
        "dicts",
        "dict_ get_dict put_dict del_dict is_dict b_set_dict nb_set_dict",
    );
    pub const CHR: Absent = absent("Constraint Handling Rules (CHR)", "chr", "chr_ find_chr_");

    pub fn with_library(name: &str) -> Option<&'static Absent> {
        ALL.iter()
            .find(|it| it.libraries.split(' ').any(|start| name.starts_with(start)))
    }

    pub fn with_predicate(name: Atom) -> Option<&'static Absent> {
        ALL.iter().find(|it| {
            it.predicates
                .split(' ')
                .any(|start| name.as_str().starts_with(start))
        })
    }
}
