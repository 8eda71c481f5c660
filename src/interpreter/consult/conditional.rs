//! Conditional compilation: `:- if(Goal)`, `:- elif(Goal)`, `:- else` and `:- endif`.

#[derive(Clone, Copy, PartialEq)]
enum Branch {
    Taken,
    /// No branch has been taken yet.
    Seeking,
    Done,
}

#[derive(Default)]
pub struct Conditionals(Vec<Branch>);

impl Conditionals {
    pub fn is_skipping(&self) -> bool {
        self.0.last().is_some_and(|&branch| branch != Branch::Taken)
    }

    pub fn is_open(&self) -> bool {
        !self.0.is_empty()
    }

    /// Whether the goal of this directive, `if` or `elif`, has to be run.
    pub fn needs_test(&self, directive: &str) -> bool {
        match directive {
            "if" => !self.is_skipping(),
            _ => self.0.last() == Some(&Branch::Seeking),
        }
    }

    /// Obeys a directive whose test, if it has one, `holds`. False if there is no `if` for it.
    pub fn obey(&mut self, directive: &str, holds: bool) -> bool {
        let before = match directive {
            "if" if self.is_skipping() => Branch::Done,
            "if" => Branch::Seeking,
            _ => match self.0.pop() {
                Some(branch) => branch,
                None => return false,
            },
        };
        self.0.extend(match before {
            _ if directive == "endif" => None,
            Branch::Seeking if holds => Some(Branch::Taken),
            Branch::Seeking => Some(Branch::Seeking),
            _ => Some(Branch::Done),
        });
        true
    }
}
