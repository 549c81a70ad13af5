// Binary search: whichever half is kept, hi − lo falls.
int find(int lo, int hi) {
  while (lo < hi) {
    int mid = lo + (hi - lo) / 2;
    if (nondet()) lo = mid + 1;
    else hi = mid;
  }
  return lo;
}
