"""What is asked: the arrays, and the parts that can be cut from them."""
