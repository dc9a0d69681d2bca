// Merges two people's edits to one text, line by line. Where both changed the same lines, it keeps both.

const [MINE, BETWEEN, THEIRS] = ["<<<<<<< yours", "=======", ">>>>>>> theirs"];
const MOST_COMPARISONS = 4_000_000; // beyond that, all that differs counts as one change

export function hasClash(text) {
  return text.split("\n").some((line) => line === MINE || line === THEIRS);
}

export function merge(baseText, myText, theirText) {
  const [base, mine, theirs] = [baseText, myText, theirText].map((text) => text.split("\n"));
  const [inMine, inTheirs] = [keptLines(base, mine), keptLines(base, theirs)];
  const merged = [];
  let [from, myFrom, theirFrom] = [0, 0, 0];
  for (let at = 0; at <= base.length; at++) {
    if (!inMine.has(at) || !inTheirs.has(at)) continue;
    const [myAt, theirAt] = [inMine.get(at), inTheirs.get(at)];
    merged.push(choose(base.slice(from, at), mine.slice(myFrom, myAt), theirs.slice(theirFrom, theirAt)), base.slice(at, at + 1));
    [from, myFrom, theirFrom] = [at + 1, myAt + 1, theirAt + 1];
  }
  return merged.flat().join("\n");
}

function choose(base, mine, theirs) {
  const same = (one, other) => one.length === other.length && one.every((line, at) => line === other[at]);
  if (same(mine, base) || same(mine, theirs)) return theirs;
  if (same(theirs, base)) return mine;
  // An edit of some lines, and the other's new lines just after them, do not clash.
  if (base.length && same(theirs.slice(0, base.length), base)) return [...mine, ...theirs.slice(base.length)];
  if (base.length && same(mine.slice(0, base.length), base)) return [...theirs, ...mine.slice(base.length)];
  return [MINE, ...mine, BETWEEN, ...theirs, THEIRS];
}

// Maps each line of `old` that an edit has kept to its place in `now`, and the end to the end.
function keptLines(old, now) {
  const kept = new Map([[old.length, now.length]]);
  let [start, oldEnd, nowEnd] = [0, old.length, now.length];
  while (oldEnd && nowEnd && old[oldEnd - 1] === now[nowEnd - 1]) kept.set(--oldEnd, --nowEnd);
  for (; start < oldEnd && start < nowEnd && old[start] === now[start]; start++) kept.set(start, start);
  const [rows, columns] = [oldEnd - start, nowEnd - start];
  if (rows * columns > MOST_COMPARISONS) return kept;
  // The length of the longest common subsequence of what follows each pair of places.
  const longest = Array.from({ length: rows + 1 }, () => new Uint16Array(columns + 1));
  const fits = (row, column) => old[start + row] === now[start + column];
  for (let row = rows - 1; row >= 0; row--) {
    for (let column = columns - 1; column >= 0; column--) {
      const [below, right] = [longest[row + 1][column], longest[row][column + 1]];
      longest[row][column] = fits(row, column) ? longest[row + 1][column + 1] + 1 : Math.max(below, right);
    }
  }
  for (let [row, column] = [0, 0]; row < rows && column < columns; ) {
    if (fits(row, column)) kept.set(start + row++, start + column++);
    else if (longest[row + 1][column] >= longest[row][column + 1]) row++;
    else column++;
  }
  return kept;
}
