int half(int n) { return n / 2; }
void f(int x, int y) {
  for (int i = 0; i < 3 || x > 9; i++) x = half(x);
  do { x += y; y--; } while (x > 0 && nondet());
}
