"""What tests share. The benchmarks use the stack and the plain WFC-SC too."""
