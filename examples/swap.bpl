// The Boogie subset: two swaps restore the order, however often they are made.
// expect: safe, ghosts 0
type Item;

procedure twice(a: Item, b: Item) returns (x: Item, y: Item)
  requires a != b;
  ensures x == a && y != x;
{
  x, y := a, b;
  while (*) {
    x, y := y, x;
    x, y := y, x;
  }
}
