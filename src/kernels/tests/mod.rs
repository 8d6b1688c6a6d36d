mod linear;
mod tails;
