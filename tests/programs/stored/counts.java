class Counts {
  static void f(int n) {
    int i = 0;
    while (i < 1000) i += 2;
    while (n % 2 == i - 999) n = n > 5 ? n + 2 : 7;
  }
}
