// Binary search, off by one: with lo = mid, a range of one element never shrinks.
int find(int lo, int hi) {
  while (lo < hi) {
    int mid = lo + (hi - lo) / 2;
    if (nondet()) lo = mid;
    else hi = mid;
  }
  return lo;
}
