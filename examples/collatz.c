// Collatz: nobody knows whether this loop always stops, so the honest answer is MAYBE.
void collatz(int n) {
  while (n > 1) {
    if (n % 2 == 0) n = n / 2;
    else n = 3 * n + 1;
  }
}
