/// Appends the shortest digits that read back to the same double.
pub fn push_number(text: &mut String, value: f64) {
    let mut buffer = ryu::Buffer::new();
    let digits = buffer.format(value);
    text.push_str(digits.strip_suffix(".0").unwrap_or(digits));
}

/// Appends numbers with a space between them.
pub(crate) fn push_numbers(text: &mut String, values: &[f64]) {
    for (index, &value) in values.iter().enumerate() {
        if index > 0 {
            text.push(' ');
        }
        push_number(text, value);
    }
}
