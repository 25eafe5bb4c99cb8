/**
 * Whole numbers below a limit, the same on each visit.
 * @type {(seed: number) => (limit: number) => number}
 */
function sequence(seed) {
  let state = seed;
  return (limit) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
}

function sensors() {
  const below = sequence(7);
  /** @type {(_: unknown, n: number) => string} */
  const row = (_, n) => `S${n + 1},"${Array.from({ length: 12 }, () => `Z${below(400) + 1}`).join(", ")}"`;
  return ["sensor,zones", ...Array.from({ length: 1500 }, row)].join("\n");
}

function towns() {
  const random = sequence(11);
  const centres = Array.from({ length: 14 }, () => [47.5 + random(300) / 100, 6 + random(600) / 100]);
  /** @type {(centre: number, reach: number) => string} */
  const near = (centre, reach) => (centre + (reach * (random(1000) + random(1000) - 1000)) / 1000).toFixed(4);
  /** @type {(_: unknown, n: number) => string} */
  const row = (_, n) => {
    const [latitude, longitude] = centres[n % centres.length];
    return `Town ${n + 1},${near(latitude, 0.6)},${near(longitude, 0.9)},${200 + random(90) ** 2}`;
  };
  return ["town,latitude,longitude,population", ...Array.from({ length: 700 }, row)].join("\n");
}

/**
 * `reading` says how to read the text, and `question` is what the form then shows.
 * @type {Record<string, () => {text: string, reading?: Options, question?: Options}>}
 */
export const EXAMPLES = {
  Suppliers: () => ({
    text: `supplier,parts,price
Acme,"bolt, nut, washer, rivet",38
Brill,"gasket, seal, hose",27
Corvo,"bolt, nut, spring, bearing",41
Dunn,"bearing, belt, pulley, spring",44
Elko,"hose, clamp, valve",25
Fenn,"valve, seal, gasket, clamp, hose",46
Gray,"rivet, washer, pin",19
Holt,"belt, pulley, pin",30
Ives,"pin, clamp, nut",16`,
  }),
  Tests: () => ({
    text: `test,requirement
login,R1
login,R2
checkout,R2
checkout,R3
checkout,R4
smoke,R1
smoke,R3
refund,R4
refund,R5
search,R3`,
    question: { solutions: 5 },
  }),
  "Sites on a budget": () => ({
    text: `site,cost,Harbour,Old Town,Mill,Park,Ridge,Airport,Valley
Quay,4,x,x,,,,,
Market,7,x,x,x,x,,,
Depot,3,,,x,,,x,
Summit,5,,,,x,x,,x
Runway,2,,,,,,x,`,
    question: { budget: 9 },
  }),
  "Towns on a map": () => ({
    text: towns(),
    reading: { radius: 35, weight_column: "population" },
    question: { curve: 20, time_limit: 4 },
  }),
  "A hard one": () => ({ text: sensors(), question: { time_limit: 10 } }),
};
