function sensors() {
  let state = 7;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  const row = (_, n) => `S${n + 1},"${Array.from({ length: 12 }, () => `Z${below(400) + 1}`).join(", ")}"`;
  return ["sensor,zones", ...Array.from({ length: 1500 }, row)].join("\n");
}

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
  }),
  "Sites on a budget": () => ({
    text: `site,cost,Harbour,Old Town,Mill,Park,Ridge,Airport,Valley
Quay,4,x,x,,,,,
Market,7,x,x,x,x,,,
Depot,3,,,x,,,x,
Summit,5,,,,x,x,,x
Runway,2,,,,,,x,`,
    options: { budget: 9 },
  }),
  "A hard one": () => ({ text: sensors(), options: { time_limit: 10 } }),
};
