//! The logic expressions, tuples and sets of NLTK grammars.
