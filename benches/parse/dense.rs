//! A PCFG in which every stretch of words can be every category.

/// Each of so many categories is a word, or any two or three categories.
pub fn pcfg(categories: usize) -> String {
    let mut sides = vec!["'a'".to_owned(), "'b'".to_owned()];
    for first in 0..categories {
        for second in 0..categories {
            sides.push(format!("C{first} C{second}"));
            sides.extend((0..categories).map(|third| format!("C{first} C{second} C{third}")));
        }
    }
    let mut text = String::new();
    for mother in 0..categories {
        let weight = |side: usize| (1 + (side * 31 + mother * 17) % 23) as f64;
        let total: f64 = (0..sides.len()).map(weight).sum();
        for (number, side) in sides.iter().enumerate() {
            text += &format!("C{mother} -> {side} [{:.12}]\n", weight(number) / total);
        }
    }
    text
}
