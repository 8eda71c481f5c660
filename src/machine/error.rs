//! Exceptions, and the standard error terms: each class is built here and nowhere else.

use super::{Cell, Machine};
use crate::term::{Atom, Indicator, atom};

pub type Result<T> = std::result::Result<T, Exception>;

/// Why normal execution ends. Return it at once: its cell is on the heap.
#[derive(Clone, Copy, Debug)]
pub enum Exception {
    /// The formal part of an `error/2`, to which the machine adds the context.
    Error(Cell),
    /// Any ball, thrown as it is.
    Ball(Cell),
    /// Ends every running query. No `catch/3` sees it.
    Abort(Abort),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Abort {
    Halt(i32),
    Interrupted,
    Timeout,
    /// The monitor stopped the query at a loop.
    Loop,
}

/// Declares the values that one argument of an error term may take.
macro_rules! vocabulary {
    ($name:ident: $($variant:ident $text:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant),* }

        impl From<$name> for Cell {
            fn from(word: $name) -> Cell {
                Cell::atom(Atom::new(match word { $($name::$variant => $text),* }))
            }
        }
    };
}

vocabulary! { Type:
    Atom "atom" Atomic "atomic" Byte "byte" Callable "callable" Character "character"
    Compound "compound" Evaluable "evaluable" Float "float" InByte "in_byte"
    InCharacter "in_character" Integer "integer" List "list" Number "number" Pair "pair"
    PredicateIndicator "predicate_indicator" NotLessThanZero "not_less_than_zero"
    AcyclicTerm "acyclic_term" Text "text" FreeOfAttvar "free_of_attvar"
}
vocabulary! { Domain:
    CloseOption "close_option" FlagValue "flag_value" IoMode "io_mode"
    NonEmptyList "non_empty_list" NotLessThanZero "not_less_than_zero"
    OperatorPriority "operator_priority" OperatorSpecifier "operator_specifier" Order "order"
    PrologFlag "prolog_flag" ReadOption "read_option" SourceSink "source_sink" Stream "stream"
    StreamOption "stream_option" StreamOrAlias "stream_or_alias" StreamPosition "stream_position"
    StreamProperty "stream_property" WriteOption "write_option" TabledGoal "tabled_goal"
    OutputSink "output_sink" NonEmptyAtom "non_empty_atom" CharType "char_type" Key "key"
    Port "port" WhenCondition "when_condition" TabledMode "tabled_mode"
    FdRange "clpfd_domain" FdExpression "clpfd_expression" FdFormula "clpfd_reifiable_expression"
    LabelingOption "labeling_option" ConsistentLabelingOptions "consistent_labeling_options"
    NonrepeatingLabelingOptions "nonrepeating_labeling_options" GccPair "gcc_pair"
    GccUniqueKeyPairs "gcc_unique_key_pairs" ScalarProductRelation "scalar_product_relation"
    CumulativeOptions "cumulative_options_empty_or_limit" CumulativeTask "cumulative_task"
}
vocabulary! { Object:
    Procedure "procedure" SourceSink "source_sink" Stream "stream" Variable "variable"
    Argument "argument" Record "db_reference" UnitTest "unit_test"
}
vocabulary! { Operation:
    Access "access" Create "create" Input "input" Modify "modify" Open "open" Output "output"
    Reposition "reposition" Observe "observe"
}
vocabulary! { Protected:
    BinaryStream "binary_stream" Flag "flag" Operator "operator"
    PastEndOfStream "past_end_of_stream" PrivateProcedure "private_procedure"
    StaticProcedure "static_procedure" SourceSink "source_sink" Stream "stream"
    Process "process" TextStream "text_stream" IncompleteTable "incomplete_table" Attribute "attribute"
}
vocabulary! { Representation:
    Character "character" CharacterCode "character_code" InCharacterCode "in_character_code"
    MaxArity "max_arity" MaxProcedureArity "max_procedure_arity" MaxInteger "max_integer"
}
vocabulary! { Evaluation:
    FloatOverflow "float_overflow" Undefined "undefined" ZeroDivisor "zero_divisor"
}
vocabulary! { Resource: Memory "memory" Loop "loop" Nesting "nesting" }

impl Machine {
    pub fn instantiation_error(&mut self) -> Exception {
        self.error(atom!("instantiation_error"), &[])
    }

    pub fn uninstantiation_error(&mut self, culprit: Cell) -> Exception {
        self.error(atom!("uninstantiation_error"), &[culprit])
    }

    pub fn type_error(&mut self, expected: Type, culprit: Cell) -> Exception {
        self.error(atom!("type_error"), &[expected.into(), culprit])
    }

    /// A type error, or an instantiation error if the culprit is unbound.
    pub fn expected(&mut self, expected: Type, culprit: Cell) -> Exception {
        match self.terms().is_var(culprit) {
            true => self.instantiation_error(),
            false => self.type_error(expected, culprit),
        }
    }

    pub fn domain_error(&mut self, domain: Domain, culprit: Cell) -> Exception {
        self.error(atom!("domain_error"), &[domain.into(), culprit])
    }

    pub fn existence_error(&mut self, object: Object, culprit: Cell) -> Exception {
        self.error(atom!("existence_error"), &[object.into(), culprit])
    }

    pub fn permission_error(
        &mut self,
        operation: Operation,
        on: Protected,
        culprit: Cell,
    ) -> Exception {
        let args = [operation.into(), on.into(), culprit];
        self.error(atom!("permission_error"), &args)
    }

    pub fn representation_error(&mut self, limit: Representation) -> Exception {
        self.error(atom!("representation_error"), &[limit.into()])
    }

    pub fn evaluation_error(&mut self, error: Evaluation) -> Exception {
        self.error(atom!("evaluation_error"), &[error.into()])
    }

    pub fn resource_error(&mut self, resource: Resource) -> Exception {
        self.error(atom!("resource_error"), &[resource.into()])
    }

    pub fn syntax_error(&mut self, message: &str) -> Exception {
        self.error(atom!("syntax_error"), &[Atom::new(message).into()])
    }

    /// An error of `format/2`'s own, as SWI-Prolog raises it.
    pub fn format_error(&mut self, message: &str) -> Exception {
        self.error(atom!("format"), &[Atom::new(message).into()])
    }

    /// A failure of the operating system.
    pub fn system_error(&mut self, message: &str) -> Exception {
        self.error(atom!("system_error"), &[Atom::new(message).into()])
    }

    pub(super) fn floundering_error(&mut self, negation: Cell) -> Exception {
        self.error(atom!("floundering"), &[negation])
    }

    pub(super) fn static_procedure_error(&mut self, indicator: Indicator) -> Exception {
        let culprit = self.new_indicator(indicator);
        self.permission_error(Operation::Modify, Protected::StaticProcedure, culprit)
    }

    #[cold]
    fn error(&mut self, class: Atom, args: &[Cell]) -> Exception {
        Exception::Error(self.new_compound(class, args))
    }
}
