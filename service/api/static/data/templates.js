/** @type {(about: string, ...lines: string[]) => {about: string, text: string}} */
const template = (about, ...lines) => ({ about, text: `${lines.join("\r\n")}\r\n` });

export const TEMPLATES = {
  "pairs.csv": template(
    "A row for each set and element.",
    "set,element,cost",
    "North,Harbour,4",
    "North,Mill,4",
    "South,Mill,3",
    "South,Park,3",
  ),
  "lists.csv": template(
    "A row for each set, with its elements in one cell.",
    "set,elements,cost",
    'North,"Harbour, Mill",4',
    'South,"Mill, Park",3',
  ),
  "matrix.csv": template(
    "A row for each set and a column for each element.",
    "set,cost,Harbour,Mill,Park",
    "North,4,x,x,",
    "South,3,,x,x",
  ),
  "spread.csv": template(
    "A row for each set, with an element in each cell.",
    "set,cost,element 1,element 2,element 3",
    "North,4,Harbour,Mill,Park",
    "South,3,Mill,Park,",
  ),
  "columns.csv": template(
    "A column for each set, with its elements below.",
    "North,South,East",
    "Harbour,Mill,Park",
    "Mill,Park,",
  ),
  "points.csv": template(
    "Places, which reach others within a radius.",
    "name,latitude,longitude,cost,population",
    "Harbour,53.54,9.97,4,1200",
    "Mill,53.57,10.03,3,300",
    "Park,53.60,9.90,3,800",
  ),
  "sets.csv": template(
    "Goes with another file: costs, groups and rules.",
    "set,cost,group,status",
    "North,4,coast,required",
    "South,3,inland,",
  ),
  "elements.csv": template(
    "Goes with another file: weights and demands.",
    "element,weight,demand",
    "Harbour,1200,1",
    "Mill,300,2",
    "Park,800,1",
  ),
};
