//! Non-Horn magic sets, plain and adorned.
