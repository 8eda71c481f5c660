//! Projection of symbol strings (Shen, De Schreye and Voets, Definition 2).

/// Whether `shorter` is `longer` with some symbols removed.
pub fn is_projection<T: PartialEq>(shorter: &[T], longer: &[T]) -> bool {
    let mut rest = longer.iter();
    shorter.len() <= longer.len() && shorter.iter().all(|symbol| rest.any(|it| it == symbol))
}
