// A program for `smoothpaste conform`, in plain Node.js. Put your own solver in `answer`.
//
//     smoothpaste conform --kind diffusion --grade ordinary -- node examples/adapter.js
//
// It gives values only, and also takes --kind cost. The value is the most that can be had by waiting until the
// belief leaves some interval around it. For each action at the lower end and each at the upper end, the best ends are
// found by golden-section search, first one and then the other, until they settle.

const readline = require("node:readline");

const FAR = 60; // log-odds beyond this count as belief 0 or 1
const sum = (terms) => terms.reduce((a, b) => a + b, 0);
const gain = ([a, b], logOdds) => a + b * Math.exp(logOdds);

function answer({ kind, problem, at }) {
  if (kind !== "diffusion" && kind !== "cost") return { unsupported: "only the diffusion is implemented" };
  const sigma2 = volatility(problem);
  const gamma = (1 + Math.sqrt(1 + (8 * Number(problem.r)) / sigma2)) / 2;
  const [r, kappa] = [Number(problem.r), Number(problem.cost ?? 0) * Number(problem.rate ?? 1)];
  // An action is kept as its payoffs at beliefs 0 and 1. Never stopping costs kappa/r: with that added to every payoff,
  // it is an action that pays nothing, and the cost is gone.
  const lift = r ? kappa / r : 0;
  const actions = problem.actions.map((a) => [Number(a.intercept) + lift, Number(a.intercept) + Number(a.slope) + lift]);
  if (r) actions.push([0, 0]);
  const worth = r ? discounted(gamma) : undiscounted((2 * kappa) / sigma2);
  const points = at.map((belief) => ({ belief, value: value(actions, sigma2 && worth, Number(belief)) - lift }));
  return { sigma2, points };
}

function volatility({ sigma2, rate, experiments, mnl }) {
  if (sigma2 !== undefined) return Number(sigma2);
  return Number(rate) * Math.max(...(experiments ? experiments.map(information) : displayVariances(mnl)));
}

function information({ kernel, alpha0, alpha1, q0, q1 }) {
  if (kernel) return sum(kernel.map((m, x) => m * (alpha1[x] - alpha0[x]) ** 2));
  return sum(q0.map((p, x) => (2 * (p - q1[x]) ** 2) / (Number(p) + Number(q1[x])) || 0));
}

function displayVariances({ mu, u0, u1, regime }) {
  const products = u0.map((u, i) => [regime === "indistinguishable" ? Math.exp(mu * u) : 1, mu * (u1[i] - u)]);
  const sets = products.reduce((all, product) => all.concat(all.map((set) => [...set, product])), [[[1, 0]]]);
  return sets.map((set) => {
    const moment = (power) => sum(set.map(([weight, gap]) => weight * gap ** power));
    return moment(2) / moment(0) - (moment(1) / moment(0)) ** 2;
  });
}

function value(actions, waiting, belief) {
  let best = Math.max(...actions.map(([a, b]) => a + (b - a) * belief));
  if (belief === 0 || belief === 1 || !waiting) return best;
  const x = Math.log(belief / (1 - belief));
  for (const left of actions) {
    for (const right of actions) {
      if (left[0] < right[0] || left[1] > right[1]) continue;
      const worth = (down, up) => (1 - belief) * waiting(left, right, x, down, up);
      let [down, up] = [1, 1];
      for (let round = 0; round < 12; round++) {
        down = maximise((distance) => worth(distance, up));
        up = maximise((distance) => worth(down, distance));
      }
      best = Math.max(best, worth(down, up));
    }
  }
  return best;
}

// V/(1 - belief) at log-odds x, if one takes `left` after a fall of `down` and `right` after a rise of `up`.
const discounted = (gamma) => (left, right, x, down, up) => {
  const share = (distance) => Math.expm1((1 - 2 * gamma) * distance) / Math.expm1((1 - 2 * gamma) * (down + up));
  return (
    gain(left, x - down) * Math.exp((1 - gamma) * down) * share(up) +
    gain(right, x + up) * Math.exp(-gamma * up) * share(down)
  );
};

// The same with a cost alone: take the cost's own solution, weight*(2*belief - 1)*x, off the payoffs, and put it back.
const undiscounted = (weight) => (left, right, x, down, up) => {
  const net = ([a, b], y) => [a + weight * y, b - weight * y];
  return discounted(1)(net(left, x - down), net(right, x + up), x, down, up) + weight * x * Math.expm1(x);
};

// The distance at which f is greatest: a scan for the peak, then golden sections around it.
function maximise(f) {
  let peak = FAR;
  for (let distance = FAR; distance > 1e-4; distance /= 1.5) if (f(distance) > f(peak)) peak = distance;
  let [low, high] = [peak / 1.5, peak * 1.5];
  while (high - low > 1e-7 * high) {
    const step = 0.382 * (high - low);
    if (f(low + step) < f(high - step)) low += step;
    else high -= step;
  }
  return low;
}

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const testCase = JSON.parse(line);
  console.log(JSON.stringify({ id: testCase.id, ...answer(testCase) }));
});
