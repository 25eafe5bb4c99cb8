// The types that the page's comments name. Those of the API are made from openapi.yaml by `make lint`.
import type { components } from "./openapi.js";

type Schemas = components["schemas"];

/** A reply holds every field, also one with a default. Its options are only those that were given. */
type Sent<T> = T extends object
  ? { [K in keyof T]-?: K extends "options" | "reading" | "said" ? Options : Sent<T[K]> }
  : T;

declare global {
  type Name = string | number;
  type Options = { [K in keyof Schemas["Options"]]?: NonNullable<Schemas["Options"][K]> };
  type Choice = Sent<Schemas["Choice"]>;
  type ChosenSet = Sent<Schemas["ChosenSet"]>;
  type ChosenSets = Sent<Schemas["ChosenSets"]>;
  type ColumnView = Sent<Schemas["ColumnView"]>;
  type CurvePoint = Sent<Schemas["CurvePoint"]>;
  type InstanceList = Sent<Schemas["InstanceList"]>;
  type InstanceSummary = Sent<Schemas["InstanceSummary"]>;
  type Job = Sent<Schemas["Job"]>;
  type JobSummary = Sent<Schemas["JobSummary"]>;
  type KeptInstance = Sent<Schemas["KeptInstance"]>;
  type ObjectiveValue = Sent<Schemas["ObjectiveValue"]>;
  type Objective = ObjectiveValue["name"];
  type Place = Sent<Schemas["Place"]>;
  type Points = Sent<Schemas["Points"]>;
  type Problem = Sent<Schemas["Problem"]>;
  type Result = Sent<Schemas["Result"]>;
  type RowsView = Sent<Schemas["RowsView"]>;
  type SetNames = Sent<Schemas["SetNames"]>;
  type Solution = Sent<Schemas["Solution"]>;
  type TableView = Sent<Schemas["TableView"]>;

  /** A problem from the service, or the little that is known of any other error. */
  type Failure = Pick<Problem, "cause" | "status"> & Partial<Problem>;

  /** An option as openapi.json describes it. */
  interface DescribedOption {
    name: keyof Options;
    description: string;
    schema: { type?: string; enum?: string[] };
    "x-reading"?: boolean;
  }

  /** What a file or a sheet holds, by the name of its field in an upload. */
  type Part = "file" | Side;
  type Side = "sets" | "elements";
  type TableName = "main" | Side;
  /** `typed` is the text of a file that was pasted. */
  type Upload = File & { typed?: string };
  type Uploads = Partial<Record<Part, Upload>>;

  /** A job from elsewhere has no checksums. */
  type KnownFile = { part: Part; name: string; isTyped?: boolean; checksum?: number };

  /** Where some data came from. */
  interface Source {
    files: KnownFile[];
    said: Options;
    /** As the service pinned it, once the files could be read. */
    reading?: Options;
  }

  /** The data of step 1. */
  interface Data {
    files?: Uploads;
    /** Those that were chosen again so far, after a reload or a link. */
    chosen?: Uploads;
    /** Of the latest reading. */
    source?: Source;
    /** In place of the files, for data that came by a link. */
    job?: Job;
    /** In place of the files, for a named instance. */
    kept?: KeptInstance;
    /** All that was said of how to read the files. */
    options: Options;
    /** While this holds, `view`, `summary` and `problem` are those of the reading before. */
    isReading?: boolean;
    /** Of the kept instance. */
    id?: string;
    view?: TableView;
    summary?: InstanceSummary;
    problem?: Failure;
  }

  /** The answer on the screen: a job's result, or one of its alternatives, or a point of its curve. */
  interface Shown {
    job: Job;
    result: Result;
    answer: Solution;
    /** In the list of alternatives or points. */
    place: number;
    isResult: boolean;
    isProven: boolean;
  }

  /** The elements of one question, alone or with their demands. */
  type Universe = Name[] | Record<string, number>;
  /** What a headline is made from. */
  type Figures = Omit<Solution, "cover" | "counts"> & Partial<Pick<Result, "objectives">>;
  type Link = { id?: string; place?: number; isDamaged?: boolean };
  /** A cell that is at fault or in doubt. */
  type CellHighlight = { place: Place; look: "faulty" | "doubted" };

  type Rule = "required" | "forbidden";
  /** Makes the buttons "Must have" and "Rule out" for a set. */
  type RuleButtons = (name: Name) => HTMLElement[];

  type Attributes = Record<string, string | number | boolean>;
  type Child = Node | Name | false | null | undefined;
  type Field = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

  /** Those of index.html that are used as more than an HTMLElement. */
  interface ElementsById {
    file: HTMLInputElement;
    "further-file": HTMLDialogElement;
    key: HTMLInputElement;
    link: HTMLAnchorElement;
    "map-canvas": HTMLCanvasElement;
    named: HTMLDetailsElement;
    question: HTMLFormElement;
    "reading-fields": HTMLFieldSetElement;
    sets: HTMLTableElement;
    text: HTMLTextAreaElement;
    "universe-fold": HTMLDetailsElement;
  }

  function SwaggerUIBundle(settings: object): void;
}
