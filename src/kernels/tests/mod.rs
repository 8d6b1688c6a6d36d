mod linear;
mod tails;
mod transient;
