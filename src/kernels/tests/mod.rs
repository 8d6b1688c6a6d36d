mod linear;
mod roots;
mod tails;
mod transient;
