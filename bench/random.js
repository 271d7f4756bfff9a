/** Numbers from 0 to 1, the same on every run. @returns {() => number} */
export function seededRandom() {
  let state = 1;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}
