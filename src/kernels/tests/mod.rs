mod linear;
mod roots;
mod tails;
mod transient;
mod wiener_hopf;
