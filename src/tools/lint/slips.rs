//! Whether one name is a slip of the finger for another.
//!
//! The short names of grammars lie close together, so one letter of difference says little by
//! itself: `past` and `part`, `dat` and `det`, `trans` and `itrans`.

/// The usual names and abbreviations of grammar. Whoever writes one of them means it.
const TERMS: &str = "\
    abl abs acc act adj adv agr akk all anim aor arg art asp aux bare base bse card cas case cat \
    caus com comp cond conj cont cop count dat decl def deg dem det dim dir dual erg ess fem fin \
    first foc form fut gap gen gend gender ger hab head hum imp imper imperf impf inan ind indef \
    indic inf ins inst instr int intr intrans inv iobj lex loc main masc mask mass mod mode mood \
    neg neu neut neuter nom non none noun null num number obj obl opt ord par part pas pass past \
    pastp pat per perf pers person pfv pform plu plur plural pos poss post ppart pre pred prep \
    pres present presp pret pro prog pron prop prp prs prt psp pst ptcp rec ref refl rel root \
    sbj sbjv second sem sent sg pl sin sing singular slash spec spr sub subc subcat subj sup \
    temp tense term third tns top trans type val verb vform voc voice vok";

fn is_term(name: &str) -> bool {
    TERMS.split(' ').any(|term| term == name)
}

/// Whether one slip leads from the `usual` name to the `rare` one.
pub(super) fn is_slip(rare: &str, usual: &str) -> bool {
    let [rare, usual] = [rare, usual].map(|name| name.trim_matches('\'').to_lowercase());
    if rare == usual {
        return true;
    }
    // A number makes another name: ARG1 and ARG2.
    let letters = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
    if letters(&rare) == letters(&usual)
        || strsim::osa_distance(&rare, &usual) > 1
        || is_term(&rare)
    {
        return false;
    }
    let [a, b] = [&rare, &usual].map(|name| name.chars().collect::<Vec<char>>());
    let same_start = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
    let is_swap = a.len() == b.len() && strsim::levenshtein(&rare, &usual) == 2;
    let longer = a.len().max(b.len());
    // Grammars derive names by their first or last letter: `trans` and `itrans`, `objA` and `objB`.
    let is_inner = same_start > 0 && same_start + 1 < longer;
    if is_swap {
        true
    } else if longer <= 2 {
        false
    } else if is_term(&usual) {
        same_start > 0
    } else {
        is_inner && (a.len() != b.len() || longer > 4)
    }
}
