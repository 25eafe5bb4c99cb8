openapi: 3.1.0
info:
  title: setcover
  version: 2.0.0
  description: Find the cheapest few sets that cover everything, with a bound on how far from optimal they are.
paths:
  /v1/jobs:
    post:
      operationId: submit_job
      summary: Submit an instance
      tags:
      - jobs
      security:
      - {}
      - key: []
      parameters:
      - name: wait
        in: query
        description: 'Hold the reply until the job ends, for this many seconds, and 55 at most. Default: 0.'
        schema:
          format: double
          maximum: 60
          minimum: 0
          type: number
        example: 10
      - name: format
        in: query
        description: The file's format. Detected when omitted.
        schema:
          enum:
          - xlsx
          - xls
          - ods
          - parquet
          - npy
          - npz
          - marxan
          - folder
          - mutation
          - coverage
          - records
          - geojson
          - json
          - mtx
          - lcov
          - mps
          - lp
          - hgr
          - graph
          - orlib
          - rail
          - steiner
          - gmt
          - csv
          - tsv
          type: string
        x-reading: true
      - name: encoding
        in: query
        description: The text encoding, such as `cp1251`. Detected when omitted.
        schema:
          type: string
        x-reading: true
      - name: guess
        in: query
        description: 'False reads a table just as the options say, and guesses nothing. Default: true.'
        schema:
          type: boolean
        x-reading: true
      - name: strict
        in: query
        description: 'Refuse a file that leaves a doubt. False solves it on a guess, and reports the doubt. Default: true.'
        schema:
          type: boolean
        x-reading: true
      - name: transpose
        in: query
        description: 'Swap sets and elements. Default: false.'
        schema:
          type: boolean
        x-reading: true
      - name: problem
        in: query
        description: What to cover in a graph; or `tell-apart`, for the fewest rows of a table that tell its columns apart.
        schema:
          enum:
          - dominating-set
          - vertex-cover
          - tell-apart
          type: string
        x-reading: true
      - name: radius
        in: query
        description: 'A set covers what is at most this far away. On the globe also with a unit: `25 km`, `6000m`, `10 mi`.'
        schema:
          anyOf:
          - format: double
            minimum: 0
            type: number
          - type: string
        x-reading: true
      - name: threshold
        in: query
        description: A set covers what scores at least this.
        schema:
          format: double
          type: number
        x-reading: true
      - name: symmetric
        in: query
        description: A distance or a pair holds both ways, and each name covers itself.
        schema:
          type: boolean
        x-reading: true
      - name: fold_names
        in: query
        description: Names that differ only in case, spacing or a final period are one.
        schema:
          type: boolean
        x-reading: true
      - name: roles
        in: query
        description: 'Changes to the columns'' roles, in order: `cost=Price`, `set=6-`, `swap`.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: layout
        in: query
        description: The table's layout.
        schema:
          enum:
          - pairs
          - lists
          - matrix
          - spread
          - columns
          - points
          type: string
        x-reading: true
      - name: set_column
        in: query
        description: The column of sets, by header or by number from 1.
        schema:
          type: string
        x-reading: true
      - name: element_column
        in: query
        description: The column of elements; `a+b` joins two.
        schema:
          type: string
        x-reading: true
      - name: element_columns
        in: query
        description: 'Columns of elements: headers, numbers or ranges like `3-69`, `6-`, `Ash..` and `Ash..Yew`.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: new_columns
        in: query
        description: Columns that join `element_columns` later, and are like them, count too. Any other new column that could
          change the answer is asked about.
        schema:
          type: boolean
        x-reading: true
      - name: ignore_columns
        in: query
        description: Columns to leave out, likewise.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: cost_column
        in: query
        description: The column of the sets' costs, or `none`.
        schema:
          type: string
        x-reading: true
      - name: mark_column
        in: query
        description: The column that says whether a row counts, or `none`.
        schema:
          type: string
        x-reading: true
      - name: amount_column
        in: query
        description: The column of amounts, or `cells` for a matrix, or `none`.
        schema:
          type: string
        x-reading: true
      - name: distance_column
        in: query
        description: The column of distances for `radius`, or of scores for `threshold`.
        schema:
          type: string
        x-reading: true
      - name: weight_column
        in: query
        description: The column of the elements' weights, or `none`.
        schema:
          type: string
        x-reading: true
      - name: demand_column
        in: query
        description: The column of the elements' demands, or `none`.
        schema:
          type: string
        x-reading: true
      - name: limit_column
        in: query
        description: The column of the most that each element may get, or `none`.
        schema:
          type: string
        x-reading: true
      - name: copies_column
        in: query
        description: The column of how often each set may be chosen, or `none`.
        schema:
          type: string
        x-reading: true
      - name: group_column
        in: query
        description: The column of the sets' groups, or `none`.
        schema:
          type: string
        x-reading: true
      - name: group_limit
        in: query
        description: The most sets of each such group. Default 1.
        schema:
          format: int64
          maximum: 1000000000
          minimum: 0
          type: integer
        x-reading: true
      - name: status_column
        in: query
        description: The column that calls a set required or forbidden, or `none`.
        schema:
          type: string
        x-reading: true
      - name: required_column
        in: query
        description: The column that marks the required sets, or `none`.
        schema:
          type: string
        x-reading: true
      - name: forbidden_column
        in: query
        description: The column that marks the forbidden sets, or `none`.
        schema:
          type: string
        x-reading: true
      - name: lat_column
        in: query
        description: The column of latitudes.
        schema:
          type: string
        x-reading: true
      - name: lon_column
        in: query
        description: The column of longitudes; that of the latitudes, if one cell has both.
        schema:
          type: string
        x-reading: true
      - name: x_column
        in: query
        description: The column of x, on a plane.
        schema:
          type: string
        x-reading: true
      - name: y_column
        in: query
        description: The column of y, on a plane.
        schema:
          type: string
        x-reading: true
      - name: row_names
        in: query
        description: Whether a column names the rows. If not, they go by number.
        schema:
          type: boolean
        x-reading: true
      - name: sets_name_column
        in: query
        description: The column of names in the table `sets`.
        schema:
          type: string
        x-reading: true
      - name: elements_name_column
        in: query
        description: The column of names in the table `elements`.
        schema:
          type: string
        x-reading: true
      - name: elements_lat_column
        in: query
        description: The latitudes of the places to reach, in `elements`, or `none`.
        schema:
          type: string
        x-reading: true
      - name: elements_lon_column
        in: query
        description: Their longitudes.
        schema:
          type: string
        x-reading: true
      - name: elements_x_column
        in: query
        description: Their x, on a plane, or `none`.
        schema:
          type: string
        x-reading: true
      - name: elements_y_column
        in: query
        description: Their y.
        schema:
          type: string
        x-reading: true
      - name: records
        in: query
        description: The dotted path to the records within a JSON document, such as `data.depots`.
        schema:
          type: string
        x-reading: true
      - name: sheet
        in: query
        description: The worksheet, by name or by number from 1.
        schema:
          type: string
        x-reading: true
      - name: sets_sheet
        in: query
        description: The worksheet with a row for each set, in the file `sets` or else the main one.
        schema:
          type: string
        x-reading: true
      - name: elements_sheet
        in: query
        description: Likewise for the elements.
        schema:
          type: string
        x-reading: true
      - name: header
        in: query
        description: Whether the first row is a header.
        schema:
          type: boolean
        x-reading: true
      - name: header_row
        in: query
        description: The header's row, from 1, under any titles.
        schema:
          format: int64
          minimum: 1
          type: integer
        x-reading: true
      - name: skip_rows
        in: query
        description: The rows under the header that are not data; 0 for none.
        schema:
          items:
            format: int64
            type: integer
          type: array
        x-reading: true
      - name: skip_where
        in: query
        description: 'Rows to skip by what they hold: `Site=Unknown`, `Shop=Zed & Price=`.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: sets_header_row
        in: query
        description: '`header_row` for the table of sets; 0 if it has no header.'
        schema:
          format: int64
          minimum: 0
          type: integer
        x-reading: true
      - name: sets_skip_rows
        in: query
        description: '`skip_rows` for the table of sets.'
        schema:
          items:
            format: int64
            type: integer
          type: array
        x-reading: true
      - name: sets_skip_where
        in: query
        description: '`skip_where` for the table of sets.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: elements_header_row
        in: query
        description: '`header_row` for the table of elements; 0 for none.'
        schema:
          format: int64
          minimum: 0
          type: integer
        x-reading: true
      - name: elements_skip_rows
        in: query
        description: '`skip_rows` for the table of elements.'
        schema:
          items:
            format: int64
            type: integer
          type: array
        x-reading: true
      - name: elements_skip_where
        in: query
        description: '`skip_where` for the table of elements.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: skip_incomplete
        in: query
        description: A set without a cost is never chosen, and a row without a coordinate or a distance does not count.
        schema:
          type: boolean
        x-reading: true
      - name: missing_cost
        in: query
        description: The cost of a set that a table or a report has none for.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
        x-reading: true
      - name: duration_field
        in: query
        description: The field with the durations in JSON timings, such as `call.duration`.
        schema:
          type: string
        x-reading: true
      - name: empty_amount
        in: query
        description: What an empty cell of `amount_column` counts as.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
        x-reading: true
      - name: negative_amount
        in: query
        description: What an amount below 0 counts as.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
        x-reading: true
      - name: repeated_items
        in: query
        description: 'An element that a set lists several times counts `once`, or each time: they `add` up to its amount.'
        schema:
          enum:
          - once
          - add
          type: string
        x-reading: true
      - name: repeated_elements
        in: query
        description: An element's demand or weight on several rows counts `once`, or they `add` up, as order lines do.
        schema:
          enum:
          - once
          - add
          type: string
        x-reading: true
      - name: repeated_names
        in: query
        description: For rows of lists or a matrix that have the same name.
        schema:
          enum:
          - join
          - apart
          type: string
        x-reading: true
      - name: fill_down
        in: query
        description: Whether an empty name repeats the one above it.
        schema:
          type: boolean
        x-reading: true
      - name: delimiter
        in: query
        description: The character between cells, or `tab`.
        schema:
          minLength: 1
          type: string
        x-reading: true
      - name: separator
        in: query
        description: What stands between the elements in a cell, or `space`.
        schema:
          minLength: 1
          type: string
        x-reading: true
      - name: decimal
        in: query
        description: The decimal mark of the numbers.
        schema:
          enum:
          - point
          - comma
          type: string
        x-reading: true
      - name: yes_marks
        in: query
        description: The marks that mean yes; `*` is any text.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: no_marks
        in: query
        description: Those that mean no; any other is then refused. By default, all others do.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: missing
        in: query
        description: Texts that stand for an empty cell, such as `NA`.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: instance
        in: query
        description: A kept instance's id or name. Send changes, or no file.
        schema:
          minLength: 1
          type: string
      - name: name
        in: query
        description: A label. By default the file's name.
        schema:
          maxLength: 255
          type: string
      - name: algorithm
        in: query
        description: '`auto` is the best choice; the others are for comparison. Default: "auto".'
        schema:
          enum:
          - auto
          - wfc
          - wfc-hc
          - wfc-hc-tabu
          - tabu
          - greedy
          - big-greedy
          - exact
          type: string
      - name: time_limit
        in: query
        description: Seconds of solving. Without it, `auto` stops when it stalls, after 10 s at most.
        schema:
          exclusiveMinimum: 0
          format: double
          type: number
      - name: deadline
        in: query
        description: Seconds from acceptance to the end of the job, waiting included.
        schema:
          exclusiveMinimum: 0
          format: double
          maximum: 1000000000
          type: number
      - name: ttl
        in: query
        description: Seconds that the ended job, or the unused instance, is kept.
        schema:
          format: int64
          minimum: 1
          type: integer
      - name: iterations
        in: query
        description: A limit on work that repeats exactly.
        schema:
          format: int64
          maximum: 1000000000000
          minimum: 0
          type: integer
      - name: seed
        in: query
        description: 'Seeds every random choice. Default: 0.'
        schema:
          exclusiveMaximum: 9223372036854775808
          format: int64
          minimum: 0
          type: integer
      - name: threads
        in: query
        description: 'Threads that `auto` searches with. Default: 1.'
        schema:
          format: int64
          maximum: 1024
          minimum: 1
          type: integer
      - name: target_cost
        in: query
        description: Stop at a cover this cheap.
        schema:
          format: double
          minimum: 0
          type: number
      - name: max_gap
        in: query
        description: Stop once `gap` is at most this, such as 0.02.
        schema:
          format: double
          maximum: 1
          minimum: 0
          type: number
      - name: minimize
        in: query
        description: 'What to minimize, the most important first. Default: `cost`.'
        schema:
          items:
            enum:
            - cost
            - size
            - extras
            - surplus
            - shortfall
            type: string
          type: array
      - name: allocate
        in: query
        description: 'Say in `allocation` which set gives how much of which element. Default: false.'
        schema:
          type: boolean
      - name: unicost
        in: query
        description: 'Ignore costs: find the fewest sets. Default: false.'
        schema:
          type: boolean
      - name: prune
        in: query
        description: 'Drop redundant sets. False gives the paper''s algorithms as printed. Default: true.'
        schema:
          type: boolean
      - name: required
        in: query
        description: Sets that must be in the cover. They add to a kept instance's, which only null lifts.
        schema:
          items:
            type: string
          type: array
      - name: forbidden
        in: query
        description: Sets that must not be in the cover. They add to a kept instance's, which only null lifts.
        schema:
          items:
            type: string
          type: array
      - name: initial
        in: query
        description: A cover to start from. It may be partial or stale.
        schema:
          items:
            type: string
          type: array
      - name: skip_uncoverable
        in: query
        description: 'Cover what can be covered, and list the rest. Default: false.'
        schema:
          type: boolean
      - name: cap_demands
        in: query
        description: 'Lower a demand that cannot be met to what the sets can give. Default: false.'
        schema:
          type: boolean
      - name: min_coverage
        in: query
        description: Cover at least this fraction of the elements, or of their weight.
        schema:
          format: double
          maximum: 1
          minimum: 0
          type: number
      - name: budget
        in: query
        description: Cover most elements for at most this cost. With `minimize`, only a cap.
        schema:
          format: double
          maximum: 1.0e+110
          minimum: 0
          type: number
      - name: demand
        in: query
        description: What each element needs. Default 1.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
      - name: max_sets
        in: query
        description: At most this many sets, required ones included.
        schema:
          format: int64
          maximum: 1000000000
          minimum: 0
          type: integer
      - name: copies
        in: query
        description: 'How often each set may be chosen: a whole number, or `any`. Default 1.'
        schema:
          anyOf:
          - format: int64
            maximum: 1000000000
            minimum: 0
            type: integer
          - const: any
            type: string
      - name: disjoint
        in: query
        description: 'No element may get more than its demand. Default: false.'
        schema:
          type: boolean
      - name: solutions
        in: query
        description: List up to this many answers, the best first.
        schema:
          format: int64
          maximum: 1000
          minimum: 1
          type: integer
      - name: curve
        in: query
        description: List up to this many points of coverage against cost.
        schema:
          format: int64
          maximum: 200
          minimum: 2
          type: integer
      - name: conflict_exponent
        in: query
        description: The paper's c.
        schema:
          format: double
          maximum: 100
          minimum: 0.01
          type: number
      - name: entropy_exponent
        in: query
        description: The paper's starting exp.
        schema:
          format: double
          maximum: 100
          minimum: 0
          type: number
      - name: temperature
        in: query
        description: 'The paper''s T: the first relative step of exp.'
        schema:
          format: double
          maximum: 1
          minimum: 0
          type: number
      - name: cooling
        in: query
        description: What T is multiplied by after each pass.
        schema:
          exclusiveMinimum: 0
          format: double
          maximum: 1
          type: number
      - name: step_size
        in: query
        description: 'The paper''s p: sets per step of big-greedy.'
        schema:
          format: int64
          maximum: 1000000000
          minimum: 1
          type: integer
      - name: tabu_length
        in: query
        description: 'The paper''s t: steps that a move stays tabu.'
        schema:
          format: int64
          maximum: 1000000000
          minimum: 0
          type: integer
      - name: webhook
        in: query
        description: A URL to tell when the job ends.
        schema:
          maxLength: 2000
          type: string
      - name: Idempotency-Key
        in: header
        description: Requests with one key have their effect once. A repeat has the header Idempotent-Replayed.
        schema:
          type: string
          minLength: 1
          maxLength: 255
      - name: traceparent
        in: header
        description: The W3C trace that the job's log lines, spans and webhook belong to.
        schema:
          type: string
      requestBody:
        description: JSON, or a file in any format, plain or gzipped. In a form, options may be fields too. With the option
          `instance`, nothing, or JSON with changes to that instance.
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/InstanceDocument'
            examples:
              names:
                value:
                  sets:
                    north:
                    - a
                    - b
                    south:
                    - b
                    - c
                    all:
                    - a
                    - b
                    - c
                  costs:
                    north: 2
                    south: 1.5
                    all: 4
              positions:
                value:
                  sets:
                  - - 1
                    - 4
                  - - 1
                    - 2
                    - 3
                  - - 2
                    - 3
                    - 5
                  - - 3
                    - 4
              budget:
                value:
                  sets:
                    east:
                    - a
                    - b
                    - c
                    west:
                    - d
                    - e
                    hill:
                    - f
                  options:
                    budget: 2
          text/csv:
            schema:
              type: string
            example: 'supplier,parts,price

              Acme,"bolt, nut",16

              Brill,washer,24

              Corvo,"bolt, nut, washer",32

              '
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
                sets:
                  type: string
                  format: binary
                elements:
                  type: string
                  format: binary
              required:
              - file
      responses:
        '200':
          description: The job ended within `wait`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          headers:
            Location:
              schema:
                type: string
              required: true
        '202':
          description: The job was accepted.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          headers:
            Location:
              schema:
                type: string
              required: true
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '408':
          $ref: '#/components/responses/Problem408'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '414':
          $ref: '#/components/responses/Problem414'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    get:
      operationId: list_jobs
      summary: List jobs, newest first
      tags:
      - jobs
      security:
      - {}
      - key: []
      parameters:
      - name: limit
        in: query
        description: 'Entries on a page. Default: 50.'
        schema:
          format: int64
          maximum: 1000
          minimum: 1
          type: integer
      - name: cursor
        in: query
        description: The `next` of the page before.
        schema:
          pattern: ^[0-9]{1,18}$
          type: string
      - name: status
        in: query
        description: Only jobs in this state.
        schema:
          enum:
          - queued
          - running
          - succeeded
          - failed
          - cancelled
          type: string
      responses:
        '200':
          description: A page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/JobList'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/batches:
    post:
      operationId: submit_batch
      summary: Submit many questions as one job
      tags:
      - jobs
      security:
      - {}
      - key: []
      parameters:
      - name: wait
        in: query
        description: 'Hold the reply until the job ends, for this many seconds, and 55 at most. Default: 0.'
        schema:
          format: double
          maximum: 60
          minimum: 0
          type: number
        example: 10
      - name: format
        in: query
        description: The file's format. Detected when omitted.
        schema:
          enum:
          - xlsx
          - xls
          - ods
          - parquet
          - npy
          - npz
          - marxan
          - folder
          - mutation
          - coverage
          - records
          - geojson
          - json
          - mtx
          - lcov
          - mps
          - lp
          - hgr
          - graph
          - orlib
          - rail
          - steiner
          - gmt
          - csv
          - tsv
          type: string
        x-reading: true
      - name: encoding
        in: query
        description: The text encoding, such as `cp1251`. Detected when omitted.
        schema:
          type: string
        x-reading: true
      - name: guess
        in: query
        description: 'False reads a table just as the options say, and guesses nothing. Default: true.'
        schema:
          type: boolean
        x-reading: true
      - name: strict
        in: query
        description: 'Refuse a file that leaves a doubt. False solves it on a guess, and reports the doubt. Default: true.'
        schema:
          type: boolean
        x-reading: true
      - name: transpose
        in: query
        description: 'Swap sets and elements. Default: false.'
        schema:
          type: boolean
        x-reading: true
      - name: problem
        in: query
        description: What to cover in a graph; or `tell-apart`, for the fewest rows of a table that tell its columns apart.
        schema:
          enum:
          - dominating-set
          - vertex-cover
          - tell-apart
          type: string
        x-reading: true
      - name: radius
        in: query
        description: 'A set covers what is at most this far away. On the globe also with a unit: `25 km`, `6000m`, `10 mi`.'
        schema:
          anyOf:
          - format: double
            minimum: 0
            type: number
          - type: string
        x-reading: true
      - name: threshold
        in: query
        description: A set covers what scores at least this.
        schema:
          format: double
          type: number
        x-reading: true
      - name: symmetric
        in: query
        description: A distance or a pair holds both ways, and each name covers itself.
        schema:
          type: boolean
        x-reading: true
      - name: fold_names
        in: query
        description: Names that differ only in case, spacing or a final period are one.
        schema:
          type: boolean
        x-reading: true
      - name: roles
        in: query
        description: 'Changes to the columns'' roles, in order: `cost=Price`, `set=6-`, `swap`.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: layout
        in: query
        description: The table's layout.
        schema:
          enum:
          - pairs
          - lists
          - matrix
          - spread
          - columns
          - points
          type: string
        x-reading: true
      - name: set_column
        in: query
        description: The column of sets, by header or by number from 1.
        schema:
          type: string
        x-reading: true
      - name: element_column
        in: query
        description: The column of elements; `a+b` joins two.
        schema:
          type: string
        x-reading: true
      - name: element_columns
        in: query
        description: 'Columns of elements: headers, numbers or ranges like `3-69`, `6-`, `Ash..` and `Ash..Yew`.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: new_columns
        in: query
        description: Columns that join `element_columns` later, and are like them, count too. Any other new column that could
          change the answer is asked about.
        schema:
          type: boolean
        x-reading: true
      - name: ignore_columns
        in: query
        description: Columns to leave out, likewise.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: cost_column
        in: query
        description: The column of the sets' costs, or `none`.
        schema:
          type: string
        x-reading: true
      - name: mark_column
        in: query
        description: The column that says whether a row counts, or `none`.
        schema:
          type: string
        x-reading: true
      - name: amount_column
        in: query
        description: The column of amounts, or `cells` for a matrix, or `none`.
        schema:
          type: string
        x-reading: true
      - name: distance_column
        in: query
        description: The column of distances for `radius`, or of scores for `threshold`.
        schema:
          type: string
        x-reading: true
      - name: weight_column
        in: query
        description: The column of the elements' weights, or `none`.
        schema:
          type: string
        x-reading: true
      - name: demand_column
        in: query
        description: The column of the elements' demands, or `none`.
        schema:
          type: string
        x-reading: true
      - name: limit_column
        in: query
        description: The column of the most that each element may get, or `none`.
        schema:
          type: string
        x-reading: true
      - name: copies_column
        in: query
        description: The column of how often each set may be chosen, or `none`.
        schema:
          type: string
        x-reading: true
      - name: group_column
        in: query
        description: The column of the sets' groups, or `none`.
        schema:
          type: string
        x-reading: true
      - name: group_limit
        in: query
        description: The most sets of each such group. Default 1.
        schema:
          format: int64
          maximum: 1000000000
          minimum: 0
          type: integer
        x-reading: true
      - name: status_column
        in: query
        description: The column that calls a set required or forbidden, or `none`.
        schema:
          type: string
        x-reading: true
      - name: required_column
        in: query
        description: The column that marks the required sets, or `none`.
        schema:
          type: string
        x-reading: true
      - name: forbidden_column
        in: query
        description: The column that marks the forbidden sets, or `none`.
        schema:
          type: string
        x-reading: true
      - name: lat_column
        in: query
        description: The column of latitudes.
        schema:
          type: string
        x-reading: true
      - name: lon_column
        in: query
        description: The column of longitudes; that of the latitudes, if one cell has both.
        schema:
          type: string
        x-reading: true
      - name: x_column
        in: query
        description: The column of x, on a plane.
        schema:
          type: string
        x-reading: true
      - name: y_column
        in: query
        description: The column of y, on a plane.
        schema:
          type: string
        x-reading: true
      - name: row_names
        in: query
        description: Whether a column names the rows. If not, they go by number.
        schema:
          type: boolean
        x-reading: true
      - name: sets_name_column
        in: query
        description: The column of names in the table `sets`.
        schema:
          type: string
        x-reading: true
      - name: elements_name_column
        in: query
        description: The column of names in the table `elements`.
        schema:
          type: string
        x-reading: true
      - name: elements_lat_column
        in: query
        description: The latitudes of the places to reach, in `elements`, or `none`.
        schema:
          type: string
        x-reading: true
      - name: elements_lon_column
        in: query
        description: Their longitudes.
        schema:
          type: string
        x-reading: true
      - name: elements_x_column
        in: query
        description: Their x, on a plane, or `none`.
        schema:
          type: string
        x-reading: true
      - name: elements_y_column
        in: query
        description: Their y.
        schema:
          type: string
        x-reading: true
      - name: records
        in: query
        description: The dotted path to the records within a JSON document, such as `data.depots`.
        schema:
          type: string
        x-reading: true
      - name: sheet
        in: query
        description: The worksheet, by name or by number from 1.
        schema:
          type: string
        x-reading: true
      - name: sets_sheet
        in: query
        description: The worksheet with a row for each set, in the file `sets` or else the main one.
        schema:
          type: string
        x-reading: true
      - name: elements_sheet
        in: query
        description: Likewise for the elements.
        schema:
          type: string
        x-reading: true
      - name: header
        in: query
        description: Whether the first row is a header.
        schema:
          type: boolean
        x-reading: true
      - name: header_row
        in: query
        description: The header's row, from 1, under any titles.
        schema:
          format: int64
          minimum: 1
          type: integer
        x-reading: true
      - name: skip_rows
        in: query
        description: The rows under the header that are not data; 0 for none.
        schema:
          items:
            format: int64
            type: integer
          type: array
        x-reading: true
      - name: skip_where
        in: query
        description: 'Rows to skip by what they hold: `Site=Unknown`, `Shop=Zed & Price=`.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: sets_header_row
        in: query
        description: '`header_row` for the table of sets; 0 if it has no header.'
        schema:
          format: int64
          minimum: 0
          type: integer
        x-reading: true
      - name: sets_skip_rows
        in: query
        description: '`skip_rows` for the table of sets.'
        schema:
          items:
            format: int64
            type: integer
          type: array
        x-reading: true
      - name: sets_skip_where
        in: query
        description: '`skip_where` for the table of sets.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: elements_header_row
        in: query
        description: '`header_row` for the table of elements; 0 for none.'
        schema:
          format: int64
          minimum: 0
          type: integer
        x-reading: true
      - name: elements_skip_rows
        in: query
        description: '`skip_rows` for the table of elements.'
        schema:
          items:
            format: int64
            type: integer
          type: array
        x-reading: true
      - name: elements_skip_where
        in: query
        description: '`skip_where` for the table of elements.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: skip_incomplete
        in: query
        description: A set without a cost is never chosen, and a row without a coordinate or a distance does not count.
        schema:
          type: boolean
        x-reading: true
      - name: missing_cost
        in: query
        description: The cost of a set that a table or a report has none for.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
        x-reading: true
      - name: duration_field
        in: query
        description: The field with the durations in JSON timings, such as `call.duration`.
        schema:
          type: string
        x-reading: true
      - name: empty_amount
        in: query
        description: What an empty cell of `amount_column` counts as.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
        x-reading: true
      - name: negative_amount
        in: query
        description: What an amount below 0 counts as.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
        x-reading: true
      - name: repeated_items
        in: query
        description: 'An element that a set lists several times counts `once`, or each time: they `add` up to its amount.'
        schema:
          enum:
          - once
          - add
          type: string
        x-reading: true
      - name: repeated_elements
        in: query
        description: An element's demand or weight on several rows counts `once`, or they `add` up, as order lines do.
        schema:
          enum:
          - once
          - add
          type: string
        x-reading: true
      - name: repeated_names
        in: query
        description: For rows of lists or a matrix that have the same name.
        schema:
          enum:
          - join
          - apart
          type: string
        x-reading: true
      - name: fill_down
        in: query
        description: Whether an empty name repeats the one above it.
        schema:
          type: boolean
        x-reading: true
      - name: delimiter
        in: query
        description: The character between cells, or `tab`.
        schema:
          minLength: 1
          type: string
        x-reading: true
      - name: separator
        in: query
        description: What stands between the elements in a cell, or `space`.
        schema:
          minLength: 1
          type: string
        x-reading: true
      - name: decimal
        in: query
        description: The decimal mark of the numbers.
        schema:
          enum:
          - point
          - comma
          type: string
        x-reading: true
      - name: yes_marks
        in: query
        description: The marks that mean yes; `*` is any text.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: no_marks
        in: query
        description: Those that mean no; any other is then refused. By default, all others do.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: missing
        in: query
        description: Texts that stand for an empty cell, such as `NA`.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: instance
        in: query
        description: A kept instance's id or name. Send changes, or no file.
        schema:
          minLength: 1
          type: string
      - name: name
        in: query
        description: A label. By default the file's name.
        schema:
          maxLength: 255
          type: string
      - name: algorithm
        in: query
        description: '`auto` is the best choice; the others are for comparison. Default: "auto".'
        schema:
          enum:
          - auto
          - wfc
          - wfc-hc
          - wfc-hc-tabu
          - tabu
          - greedy
          - big-greedy
          - exact
          type: string
      - name: time_limit
        in: query
        description: Seconds of solving. Without it, `auto` stops when it stalls, after 10 s at most.
        schema:
          exclusiveMinimum: 0
          format: double
          type: number
      - name: deadline
        in: query
        description: Seconds from acceptance to the end of the job, waiting included.
        schema:
          exclusiveMinimum: 0
          format: double
          maximum: 1000000000
          type: number
      - name: ttl
        in: query
        description: Seconds that the ended job, or the unused instance, is kept.
        schema:
          format: int64
          minimum: 1
          type: integer
      - name: iterations
        in: query
        description: A limit on work that repeats exactly.
        schema:
          format: int64
          maximum: 1000000000000
          minimum: 0
          type: integer
      - name: seed
        in: query
        description: 'Seeds every random choice. Default: 0.'
        schema:
          exclusiveMaximum: 9223372036854775808
          format: int64
          minimum: 0
          type: integer
      - name: threads
        in: query
        description: 'Threads that `auto` searches with. Default: 1.'
        schema:
          format: int64
          maximum: 1024
          minimum: 1
          type: integer
      - name: target_cost
        in: query
        description: Stop at a cover this cheap.
        schema:
          format: double
          minimum: 0
          type: number
      - name: max_gap
        in: query
        description: Stop once `gap` is at most this, such as 0.02.
        schema:
          format: double
          maximum: 1
          minimum: 0
          type: number
      - name: minimize
        in: query
        description: 'What to minimize, the most important first. Default: `cost`.'
        schema:
          items:
            enum:
            - cost
            - size
            - extras
            - surplus
            - shortfall
            type: string
          type: array
      - name: allocate
        in: query
        description: 'Say in `allocation` which set gives how much of which element. Default: false.'
        schema:
          type: boolean
      - name: unicost
        in: query
        description: 'Ignore costs: find the fewest sets. Default: false.'
        schema:
          type: boolean
      - name: prune
        in: query
        description: 'Drop redundant sets. False gives the paper''s algorithms as printed. Default: true.'
        schema:
          type: boolean
      - name: required
        in: query
        description: Sets that must be in the cover. They add to a kept instance's, which only null lifts.
        schema:
          items:
            type: string
          type: array
      - name: forbidden
        in: query
        description: Sets that must not be in the cover. They add to a kept instance's, which only null lifts.
        schema:
          items:
            type: string
          type: array
      - name: initial
        in: query
        description: A cover to start from. It may be partial or stale.
        schema:
          items:
            type: string
          type: array
      - name: skip_uncoverable
        in: query
        description: 'Cover what can be covered, and list the rest. Default: false.'
        schema:
          type: boolean
      - name: cap_demands
        in: query
        description: 'Lower a demand that cannot be met to what the sets can give. Default: false.'
        schema:
          type: boolean
      - name: min_coverage
        in: query
        description: Cover at least this fraction of the elements, or of their weight.
        schema:
          format: double
          maximum: 1
          minimum: 0
          type: number
      - name: budget
        in: query
        description: Cover most elements for at most this cost. With `minimize`, only a cap.
        schema:
          format: double
          maximum: 1.0e+110
          minimum: 0
          type: number
      - name: demand
        in: query
        description: What each element needs. Default 1.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
      - name: max_sets
        in: query
        description: At most this many sets, required ones included.
        schema:
          format: int64
          maximum: 1000000000
          minimum: 0
          type: integer
      - name: copies
        in: query
        description: 'How often each set may be chosen: a whole number, or `any`. Default 1.'
        schema:
          anyOf:
          - format: int64
            maximum: 1000000000
            minimum: 0
            type: integer
          - const: any
            type: string
      - name: disjoint
        in: query
        description: 'No element may get more than its demand. Default: false.'
        schema:
          type: boolean
      - name: solutions
        in: query
        description: List up to this many answers, the best first.
        schema:
          format: int64
          maximum: 1000
          minimum: 1
          type: integer
      - name: curve
        in: query
        description: List up to this many points of coverage against cost.
        schema:
          format: int64
          maximum: 200
          minimum: 2
          type: integer
      - name: conflict_exponent
        in: query
        description: The paper's c.
        schema:
          format: double
          maximum: 100
          minimum: 0.01
          type: number
      - name: entropy_exponent
        in: query
        description: The paper's starting exp.
        schema:
          format: double
          maximum: 100
          minimum: 0
          type: number
      - name: temperature
        in: query
        description: 'The paper''s T: the first relative step of exp.'
        schema:
          format: double
          maximum: 1
          minimum: 0
          type: number
      - name: cooling
        in: query
        description: What T is multiplied by after each pass.
        schema:
          exclusiveMinimum: 0
          format: double
          maximum: 1
          type: number
      - name: step_size
        in: query
        description: 'The paper''s p: sets per step of big-greedy.'
        schema:
          format: int64
          maximum: 1000000000
          minimum: 1
          type: integer
      - name: tabu_length
        in: query
        description: 'The paper''s t: steps that a move stays tabu.'
        schema:
          format: int64
          maximum: 1000000000
          minimum: 0
          type: integer
      - name: webhook
        in: query
        description: A URL to tell when the job ends.
        schema:
          maxLength: 2000
          type: string
      - name: Idempotency-Key
        in: header
        description: Requests with one key have their effect once. A repeat has the header Idempotent-Replayed.
        schema:
          type: string
          minLength: 1
          maxLength: 255
      - name: traceparent
        in: header
        description: The W3C trace that the job's log lines, spans and webhook belong to.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/BatchDocument'
            example:
              questions:
              - sets:
                  north:
                  - a
                  - b
                  south:
                  - b
              - sets:
                - - 1
                  - 2
                - - 2
                  - 3
      responses:
        '200':
          description: The job ended within `wait`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          headers:
            Location:
              schema:
                type: string
              required: true
        '202':
          description: The job was accepted.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          headers:
            Location:
              schema:
                type: string
              required: true
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '408':
          $ref: '#/components/responses/Problem408'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '414':
          $ref: '#/components/responses/Problem414'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/jobs/{id}:
    get:
      operationId: get_job
      summary: Get a job, or wait for it
      tags:
      - jobs
      security:
      - {}
      - key: []
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: wait
        in: query
        description: 'Hold the reply until the job ends, for this many seconds, and 55 at most. Default: 0.'
        schema:
          format: double
          maximum: 60
          minimum: 0
          type: number
      responses:
        '200':
          description: The job.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: delete_job
      summary: Stop a job and forget it
      tags:
      - jobs
      security:
      - {}
      - key: []
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: Idempotency-Key
        in: header
        description: Requests with one key have their effect once. A repeat has the header Idempotent-Replayed.
        schema:
          type: string
          minLength: 1
          maxLength: 255
      responses:
        '204':
          description: It is gone.
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/jobs/{id}/cancel:
    post:
      operationId: cancel_job
      summary: Stop a job and keep its best cover
      tags:
      - jobs
      security:
      - {}
      - key: []
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: Idempotency-Key
        in: header
        description: Requests with one key have their effect once. A repeat has the header Idempotent-Replayed.
        schema:
          type: string
          minLength: 1
          maxLength: 255
      responses:
        '200':
          description: The job.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/validate:
    post:
      operationId: validate
      summary: See how an instance is read, without solving it
      tags:
      - jobs
      security:
      - {}
      - key: []
      parameters:
      - name: format
        in: query
        description: The file's format. Detected when omitted.
        schema:
          enum:
          - xlsx
          - xls
          - ods
          - parquet
          - npy
          - npz
          - marxan
          - folder
          - mutation
          - coverage
          - records
          - geojson
          - json
          - mtx
          - lcov
          - mps
          - lp
          - hgr
          - graph
          - orlib
          - rail
          - steiner
          - gmt
          - csv
          - tsv
          type: string
        x-reading: true
      - name: encoding
        in: query
        description: The text encoding, such as `cp1251`. Detected when omitted.
        schema:
          type: string
        x-reading: true
      - name: guess
        in: query
        description: 'False reads a table just as the options say, and guesses nothing. Default: true.'
        schema:
          type: boolean
        x-reading: true
      - name: strict
        in: query
        description: 'Refuse a file that leaves a doubt. False solves it on a guess, and reports the doubt. Default: true.'
        schema:
          type: boolean
        x-reading: true
      - name: transpose
        in: query
        description: 'Swap sets and elements. Default: false.'
        schema:
          type: boolean
        x-reading: true
      - name: problem
        in: query
        description: What to cover in a graph; or `tell-apart`, for the fewest rows of a table that tell its columns apart.
        schema:
          enum:
          - dominating-set
          - vertex-cover
          - tell-apart
          type: string
        x-reading: true
      - name: radius
        in: query
        description: 'A set covers what is at most this far away. On the globe also with a unit: `25 km`, `6000m`, `10 mi`.'
        schema:
          anyOf:
          - format: double
            minimum: 0
            type: number
          - type: string
        x-reading: true
      - name: threshold
        in: query
        description: A set covers what scores at least this.
        schema:
          format: double
          type: number
        x-reading: true
      - name: symmetric
        in: query
        description: A distance or a pair holds both ways, and each name covers itself.
        schema:
          type: boolean
        x-reading: true
      - name: fold_names
        in: query
        description: Names that differ only in case, spacing or a final period are one.
        schema:
          type: boolean
        x-reading: true
      - name: roles
        in: query
        description: 'Changes to the columns'' roles, in order: `cost=Price`, `set=6-`, `swap`.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: layout
        in: query
        description: The table's layout.
        schema:
          enum:
          - pairs
          - lists
          - matrix
          - spread
          - columns
          - points
          type: string
        x-reading: true
      - name: set_column
        in: query
        description: The column of sets, by header or by number from 1.
        schema:
          type: string
        x-reading: true
      - name: element_column
        in: query
        description: The column of elements; `a+b` joins two.
        schema:
          type: string
        x-reading: true
      - name: element_columns
        in: query
        description: 'Columns of elements: headers, numbers or ranges like `3-69`, `6-`, `Ash..` and `Ash..Yew`.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: new_columns
        in: query
        description: Columns that join `element_columns` later, and are like them, count too. Any other new column that could
          change the answer is asked about.
        schema:
          type: boolean
        x-reading: true
      - name: ignore_columns
        in: query
        description: Columns to leave out, likewise.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: cost_column
        in: query
        description: The column of the sets' costs, or `none`.
        schema:
          type: string
        x-reading: true
      - name: mark_column
        in: query
        description: The column that says whether a row counts, or `none`.
        schema:
          type: string
        x-reading: true
      - name: amount_column
        in: query
        description: The column of amounts, or `cells` for a matrix, or `none`.
        schema:
          type: string
        x-reading: true
      - name: distance_column
        in: query
        description: The column of distances for `radius`, or of scores for `threshold`.
        schema:
          type: string
        x-reading: true
      - name: weight_column
        in: query
        description: The column of the elements' weights, or `none`.
        schema:
          type: string
        x-reading: true
      - name: demand_column
        in: query
        description: The column of the elements' demands, or `none`.
        schema:
          type: string
        x-reading: true
      - name: limit_column
        in: query
        description: The column of the most that each element may get, or `none`.
        schema:
          type: string
        x-reading: true
      - name: copies_column
        in: query
        description: The column of how often each set may be chosen, or `none`.
        schema:
          type: string
        x-reading: true
      - name: group_column
        in: query
        description: The column of the sets' groups, or `none`.
        schema:
          type: string
        x-reading: true
      - name: group_limit
        in: query
        description: The most sets of each such group. Default 1.
        schema:
          format: int64
          maximum: 1000000000
          minimum: 0
          type: integer
        x-reading: true
      - name: status_column
        in: query
        description: The column that calls a set required or forbidden, or `none`.
        schema:
          type: string
        x-reading: true
      - name: required_column
        in: query
        description: The column that marks the required sets, or `none`.
        schema:
          type: string
        x-reading: true
      - name: forbidden_column
        in: query
        description: The column that marks the forbidden sets, or `none`.
        schema:
          type: string
        x-reading: true
      - name: lat_column
        in: query
        description: The column of latitudes.
        schema:
          type: string
        x-reading: true
      - name: lon_column
        in: query
        description: The column of longitudes; that of the latitudes, if one cell has both.
        schema:
          type: string
        x-reading: true
      - name: x_column
        in: query
        description: The column of x, on a plane.
        schema:
          type: string
        x-reading: true
      - name: y_column
        in: query
        description: The column of y, on a plane.
        schema:
          type: string
        x-reading: true
      - name: row_names
        in: query
        description: Whether a column names the rows. If not, they go by number.
        schema:
          type: boolean
        x-reading: true
      - name: sets_name_column
        in: query
        description: The column of names in the table `sets`.
        schema:
          type: string
        x-reading: true
      - name: elements_name_column
        in: query
        description: The column of names in the table `elements`.
        schema:
          type: string
        x-reading: true
      - name: elements_lat_column
        in: query
        description: The latitudes of the places to reach, in `elements`, or `none`.
        schema:
          type: string
        x-reading: true
      - name: elements_lon_column
        in: query
        description: Their longitudes.
        schema:
          type: string
        x-reading: true
      - name: elements_x_column
        in: query
        description: Their x, on a plane, or `none`.
        schema:
          type: string
        x-reading: true
      - name: elements_y_column
        in: query
        description: Their y.
        schema:
          type: string
        x-reading: true
      - name: records
        in: query
        description: The dotted path to the records within a JSON document, such as `data.depots`.
        schema:
          type: string
        x-reading: true
      - name: sheet
        in: query
        description: The worksheet, by name or by number from 1.
        schema:
          type: string
        x-reading: true
      - name: sets_sheet
        in: query
        description: The worksheet with a row for each set, in the file `sets` or else the main one.
        schema:
          type: string
        x-reading: true
      - name: elements_sheet
        in: query
        description: Likewise for the elements.
        schema:
          type: string
        x-reading: true
      - name: header
        in: query
        description: Whether the first row is a header.
        schema:
          type: boolean
        x-reading: true
      - name: header_row
        in: query
        description: The header's row, from 1, under any titles.
        schema:
          format: int64
          minimum: 1
          type: integer
        x-reading: true
      - name: skip_rows
        in: query
        description: The rows under the header that are not data; 0 for none.
        schema:
          items:
            format: int64
            type: integer
          type: array
        x-reading: true
      - name: skip_where
        in: query
        description: 'Rows to skip by what they hold: `Site=Unknown`, `Shop=Zed & Price=`.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: sets_header_row
        in: query
        description: '`header_row` for the table of sets; 0 if it has no header.'
        schema:
          format: int64
          minimum: 0
          type: integer
        x-reading: true
      - name: sets_skip_rows
        in: query
        description: '`skip_rows` for the table of sets.'
        schema:
          items:
            format: int64
            type: integer
          type: array
        x-reading: true
      - name: sets_skip_where
        in: query
        description: '`skip_where` for the table of sets.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: elements_header_row
        in: query
        description: '`header_row` for the table of elements; 0 for none.'
        schema:
          format: int64
          minimum: 0
          type: integer
        x-reading: true
      - name: elements_skip_rows
        in: query
        description: '`skip_rows` for the table of elements.'
        schema:
          items:
            format: int64
            type: integer
          type: array
        x-reading: true
      - name: elements_skip_where
        in: query
        description: '`skip_where` for the table of elements.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: skip_incomplete
        in: query
        description: A set without a cost is never chosen, and a row without a coordinate or a distance does not count.
        schema:
          type: boolean
        x-reading: true
      - name: missing_cost
        in: query
        description: The cost of a set that a table or a report has none for.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
        x-reading: true
      - name: duration_field
        in: query
        description: The field with the durations in JSON timings, such as `call.duration`.
        schema:
          type: string
        x-reading: true
      - name: empty_amount
        in: query
        description: What an empty cell of `amount_column` counts as.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
        x-reading: true
      - name: negative_amount
        in: query
        description: What an amount below 0 counts as.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
        x-reading: true
      - name: repeated_items
        in: query
        description: 'An element that a set lists several times counts `once`, or each time: they `add` up to its amount.'
        schema:
          enum:
          - once
          - add
          type: string
        x-reading: true
      - name: repeated_elements
        in: query
        description: An element's demand or weight on several rows counts `once`, or they `add` up, as order lines do.
        schema:
          enum:
          - once
          - add
          type: string
        x-reading: true
      - name: repeated_names
        in: query
        description: For rows of lists or a matrix that have the same name.
        schema:
          enum:
          - join
          - apart
          type: string
        x-reading: true
      - name: fill_down
        in: query
        description: Whether an empty name repeats the one above it.
        schema:
          type: boolean
        x-reading: true
      - name: delimiter
        in: query
        description: The character between cells, or `tab`.
        schema:
          minLength: 1
          type: string
        x-reading: true
      - name: separator
        in: query
        description: What stands between the elements in a cell, or `space`.
        schema:
          minLength: 1
          type: string
        x-reading: true
      - name: decimal
        in: query
        description: The decimal mark of the numbers.
        schema:
          enum:
          - point
          - comma
          type: string
        x-reading: true
      - name: yes_marks
        in: query
        description: The marks that mean yes; `*` is any text.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: no_marks
        in: query
        description: Those that mean no; any other is then refused. By default, all others do.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: missing
        in: query
        description: Texts that stand for an empty cell, such as `NA`.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: instance
        in: query
        description: A kept instance's id or name. Send changes, or no file.
        schema:
          minLength: 1
          type: string
      - name: name
        in: query
        description: A label. By default the file's name.
        schema:
          maxLength: 255
          type: string
      - name: algorithm
        in: query
        description: '`auto` is the best choice; the others are for comparison. Default: "auto".'
        schema:
          enum:
          - auto
          - wfc
          - wfc-hc
          - wfc-hc-tabu
          - tabu
          - greedy
          - big-greedy
          - exact
          type: string
      - name: time_limit
        in: query
        description: Seconds of solving. Without it, `auto` stops when it stalls, after 10 s at most.
        schema:
          exclusiveMinimum: 0
          format: double
          type: number
      - name: deadline
        in: query
        description: Seconds from acceptance to the end of the job, waiting included.
        schema:
          exclusiveMinimum: 0
          format: double
          maximum: 1000000000
          type: number
      - name: ttl
        in: query
        description: Seconds that the ended job, or the unused instance, is kept.
        schema:
          format: int64
          minimum: 1
          type: integer
      - name: iterations
        in: query
        description: A limit on work that repeats exactly.
        schema:
          format: int64
          maximum: 1000000000000
          minimum: 0
          type: integer
      - name: seed
        in: query
        description: 'Seeds every random choice. Default: 0.'
        schema:
          exclusiveMaximum: 9223372036854775808
          format: int64
          minimum: 0
          type: integer
      - name: threads
        in: query
        description: 'Threads that `auto` searches with. Default: 1.'
        schema:
          format: int64
          maximum: 1024
          minimum: 1
          type: integer
      - name: target_cost
        in: query
        description: Stop at a cover this cheap.
        schema:
          format: double
          minimum: 0
          type: number
      - name: max_gap
        in: query
        description: Stop once `gap` is at most this, such as 0.02.
        schema:
          format: double
          maximum: 1
          minimum: 0
          type: number
      - name: minimize
        in: query
        description: 'What to minimize, the most important first. Default: `cost`.'
        schema:
          items:
            enum:
            - cost
            - size
            - extras
            - surplus
            - shortfall
            type: string
          type: array
      - name: allocate
        in: query
        description: 'Say in `allocation` which set gives how much of which element. Default: false.'
        schema:
          type: boolean
      - name: unicost
        in: query
        description: 'Ignore costs: find the fewest sets. Default: false.'
        schema:
          type: boolean
      - name: prune
        in: query
        description: 'Drop redundant sets. False gives the paper''s algorithms as printed. Default: true.'
        schema:
          type: boolean
      - name: required
        in: query
        description: Sets that must be in the cover. They add to a kept instance's, which only null lifts.
        schema:
          items:
            type: string
          type: array
      - name: forbidden
        in: query
        description: Sets that must not be in the cover. They add to a kept instance's, which only null lifts.
        schema:
          items:
            type: string
          type: array
      - name: initial
        in: query
        description: A cover to start from. It may be partial or stale.
        schema:
          items:
            type: string
          type: array
      - name: skip_uncoverable
        in: query
        description: 'Cover what can be covered, and list the rest. Default: false.'
        schema:
          type: boolean
      - name: cap_demands
        in: query
        description: 'Lower a demand that cannot be met to what the sets can give. Default: false.'
        schema:
          type: boolean
      - name: min_coverage
        in: query
        description: Cover at least this fraction of the elements, or of their weight.
        schema:
          format: double
          maximum: 1
          minimum: 0
          type: number
      - name: budget
        in: query
        description: Cover most elements for at most this cost. With `minimize`, only a cap.
        schema:
          format: double
          maximum: 1.0e+110
          minimum: 0
          type: number
      - name: demand
        in: query
        description: What each element needs. Default 1.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
      - name: max_sets
        in: query
        description: At most this many sets, required ones included.
        schema:
          format: int64
          maximum: 1000000000
          minimum: 0
          type: integer
      - name: copies
        in: query
        description: 'How often each set may be chosen: a whole number, or `any`. Default 1.'
        schema:
          anyOf:
          - format: int64
            maximum: 1000000000
            minimum: 0
            type: integer
          - const: any
            type: string
      - name: disjoint
        in: query
        description: 'No element may get more than its demand. Default: false.'
        schema:
          type: boolean
      - name: solutions
        in: query
        description: List up to this many answers, the best first.
        schema:
          format: int64
          maximum: 1000
          minimum: 1
          type: integer
      - name: curve
        in: query
        description: List up to this many points of coverage against cost.
        schema:
          format: int64
          maximum: 200
          minimum: 2
          type: integer
      - name: conflict_exponent
        in: query
        description: The paper's c.
        schema:
          format: double
          maximum: 100
          minimum: 0.01
          type: number
      - name: entropy_exponent
        in: query
        description: The paper's starting exp.
        schema:
          format: double
          maximum: 100
          minimum: 0
          type: number
      - name: temperature
        in: query
        description: 'The paper''s T: the first relative step of exp.'
        schema:
          format: double
          maximum: 1
          minimum: 0
          type: number
      - name: cooling
        in: query
        description: What T is multiplied by after each pass.
        schema:
          exclusiveMinimum: 0
          format: double
          maximum: 1
          type: number
      - name: step_size
        in: query
        description: 'The paper''s p: sets per step of big-greedy.'
        schema:
          format: int64
          maximum: 1000000000
          minimum: 1
          type: integer
      - name: tabu_length
        in: query
        description: 'The paper''s t: steps that a move stays tabu.'
        schema:
          format: int64
          maximum: 1000000000
          minimum: 0
          type: integer
      - name: webhook
        in: query
        description: A URL to tell when the job ends.
        schema:
          maxLength: 2000
          type: string
      requestBody:
        description: JSON, or a file in any format, plain or gzipped. In a form, options may be fields too. With the option
          `instance`, nothing, or JSON with changes to that instance.
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/InstanceDocument'
            examples:
              names:
                value:
                  sets:
                    north:
                    - a
                    - b
                    south:
                    - b
                    - c
                    all:
                    - a
                    - b
                    - c
                  costs:
                    north: 2
                    south: 1.5
                    all: 4
              positions:
                value:
                  sets:
                  - - 1
                    - 4
                  - - 1
                    - 2
                    - 3
                  - - 2
                    - 3
                    - 5
                  - - 3
                    - 4
              budget:
                value:
                  sets:
                    east:
                    - a
                    - b
                    - c
                    west:
                    - d
                    - e
                    hill:
                    - f
                  options:
                    budget: 2
          text/csv:
            schema:
              type: string
            example: 'supplier,parts,price

              Acme,"bolt, nut",16

              Brill,washer,24

              Corvo,"bolt, nut, washer",32

              '
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
                sets:
                  type: string
                  format: binary
                elements:
                  type: string
                  format: binary
              required:
              - file
      responses:
        '200':
          description: How it was read.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Validation'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '408':
          $ref: '#/components/responses/Problem408'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '414':
          $ref: '#/components/responses/Problem414'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/jobs/{id}/answers:
    get:
      operationId: get_answers
      summary: A job's answers, page by page
      tags:
      - jobs
      security:
      - {}
      - key: []
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: offset
        in: query
        description: 'Answers to skip. Default: 0.'
        schema:
          format: int64
          maximum: 1000000000
          minimum: 0
          type: integer
      - name: limit
        in: query
        description: 'Answers on a page. Default: 100.'
        schema:
          format: int64
          maximum: 10000
          minimum: 1
          type: integer
      responses:
        '200':
          description: A page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AnswerPage'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/jobs/{id}/sets:
    get:
      operationId: get_chosen_sets
      summary: The chosen sets, with what each covers
      tags:
      - jobs
      security:
      - {}
      - key: []
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: answer
        in: query
        description: A place in `solutions` or `curve`, from 0; else the result.
        schema:
          format: int64
          minimum: 0
          type: integer
      - name: offset
        in: query
        description: 'Sets to skip. Default: 0.'
        schema:
          format: int64
          maximum: 1000000000
          minimum: 0
          type: integer
      - name: limit
        in: query
        description: 'Sets on a page. Default: 100.'
        schema:
          format: int64
          maximum: 1000
          minimum: 1
          type: integer
      responses:
        '200':
          description: A page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ChosenSets'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/jobs/{id}/map.geojson:
    get:
      operationId: get_map
      summary: 'For points on the globe: the chosen sets and every element, as GeoJSON'
      tags:
      - jobs
      security:
      - {}
      - key: []
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: answer
        in: query
        description: A place in `solutions` or `curve`, from 0; else the result.
        schema:
          format: int64
          minimum: 0
          type: integer
      responses:
        '200':
          description: Points.
          content:
            application/geo+json:
              schema:
                type: object
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/jobs/{id}/cover.csv:
    get:
      operationId: get_cover_csv
      summary: The cover as a table
      tags:
      - jobs
      security:
      - {}
      - key: []
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: answer
        in: query
        description: A place in `solutions` or `curve`, from 0; else the result.
        schema:
          format: int64
          minimum: 0
          type: integer
      responses:
        '200':
          description: A row for each chosen set.
          content:
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/jobs/{id}/elements.csv:
    get:
      operationId: get_elements_csv
      summary: The elements as a table
      tags:
      - jobs
      security:
      - {}
      - key: []
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: answer
        in: query
        description: A place in `solutions` or `curve`, from 0; else the result.
        schema:
          format: int64
          minimum: 0
          type: integer
      responses:
        '200':
          description: A row for each element.
          content:
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/jobs/{id}/allocation.csv:
    get:
      operationId: get_allocation_csv
      summary: The allocation as a table
      tags:
      - jobs
      security:
      - {}
      - key: []
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
      - name: answer
        in: query
        description: A place in `solutions` or `curve`, from 0; else the result.
        schema:
          format: int64
          minimum: 0
          type: integer
      responses:
        '200':
          description: A row for each set and element that it gives.
          content:
            text/csv:
              schema:
                type: string
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/instances:
    post:
      operationId: keep_instance
      summary: Read an instance and keep it under a new id
      tags:
      - instances
      security:
      - {}
      - key: []
      parameters:
      - name: format
        in: query
        description: The file's format. Detected when omitted.
        schema:
          enum:
          - xlsx
          - xls
          - ods
          - parquet
          - npy
          - npz
          - marxan
          - folder
          - mutation
          - coverage
          - records
          - geojson
          - json
          - mtx
          - lcov
          - mps
          - lp
          - hgr
          - graph
          - orlib
          - rail
          - steiner
          - gmt
          - csv
          - tsv
          type: string
        x-reading: true
      - name: encoding
        in: query
        description: The text encoding, such as `cp1251`. Detected when omitted.
        schema:
          type: string
        x-reading: true
      - name: guess
        in: query
        description: 'False reads a table just as the options say, and guesses nothing. Default: true.'
        schema:
          type: boolean
        x-reading: true
      - name: strict
        in: query
        description: 'Refuse a file that leaves a doubt. False solves it on a guess, and reports the doubt. Default: true.'
        schema:
          type: boolean
        x-reading: true
      - name: transpose
        in: query
        description: 'Swap sets and elements. Default: false.'
        schema:
          type: boolean
        x-reading: true
      - name: problem
        in: query
        description: What to cover in a graph; or `tell-apart`, for the fewest rows of a table that tell its columns apart.
        schema:
          enum:
          - dominating-set
          - vertex-cover
          - tell-apart
          type: string
        x-reading: true
      - name: radius
        in: query
        description: 'A set covers what is at most this far away. On the globe also with a unit: `25 km`, `6000m`, `10 mi`.'
        schema:
          anyOf:
          - format: double
            minimum: 0
            type: number
          - type: string
        x-reading: true
      - name: threshold
        in: query
        description: A set covers what scores at least this.
        schema:
          format: double
          type: number
        x-reading: true
      - name: symmetric
        in: query
        description: A distance or a pair holds both ways, and each name covers itself.
        schema:
          type: boolean
        x-reading: true
      - name: fold_names
        in: query
        description: Names that differ only in case, spacing or a final period are one.
        schema:
          type: boolean
        x-reading: true
      - name: roles
        in: query
        description: 'Changes to the columns'' roles, in order: `cost=Price`, `set=6-`, `swap`.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: layout
        in: query
        description: The table's layout.
        schema:
          enum:
          - pairs
          - lists
          - matrix
          - spread
          - columns
          - points
          type: string
        x-reading: true
      - name: set_column
        in: query
        description: The column of sets, by header or by number from 1.
        schema:
          type: string
        x-reading: true
      - name: element_column
        in: query
        description: The column of elements; `a+b` joins two.
        schema:
          type: string
        x-reading: true
      - name: element_columns
        in: query
        description: 'Columns of elements: headers, numbers or ranges like `3-69`, `6-`, `Ash..` and `Ash..Yew`.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: new_columns
        in: query
        description: Columns that join `element_columns` later, and are like them, count too. Any other new column that could
          change the answer is asked about.
        schema:
          type: boolean
        x-reading: true
      - name: ignore_columns
        in: query
        description: Columns to leave out, likewise.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: cost_column
        in: query
        description: The column of the sets' costs, or `none`.
        schema:
          type: string
        x-reading: true
      - name: mark_column
        in: query
        description: The column that says whether a row counts, or `none`.
        schema:
          type: string
        x-reading: true
      - name: amount_column
        in: query
        description: The column of amounts, or `cells` for a matrix, or `none`.
        schema:
          type: string
        x-reading: true
      - name: distance_column
        in: query
        description: The column of distances for `radius`, or of scores for `threshold`.
        schema:
          type: string
        x-reading: true
      - name: weight_column
        in: query
        description: The column of the elements' weights, or `none`.
        schema:
          type: string
        x-reading: true
      - name: demand_column
        in: query
        description: The column of the elements' demands, or `none`.
        schema:
          type: string
        x-reading: true
      - name: limit_column
        in: query
        description: The column of the most that each element may get, or `none`.
        schema:
          type: string
        x-reading: true
      - name: copies_column
        in: query
        description: The column of how often each set may be chosen, or `none`.
        schema:
          type: string
        x-reading: true
      - name: group_column
        in: query
        description: The column of the sets' groups, or `none`.
        schema:
          type: string
        x-reading: true
      - name: group_limit
        in: query
        description: The most sets of each such group. Default 1.
        schema:
          format: int64
          maximum: 1000000000
          minimum: 0
          type: integer
        x-reading: true
      - name: status_column
        in: query
        description: The column that calls a set required or forbidden, or `none`.
        schema:
          type: string
        x-reading: true
      - name: required_column
        in: query
        description: The column that marks the required sets, or `none`.
        schema:
          type: string
        x-reading: true
      - name: forbidden_column
        in: query
        description: The column that marks the forbidden sets, or `none`.
        schema:
          type: string
        x-reading: true
      - name: lat_column
        in: query
        description: The column of latitudes.
        schema:
          type: string
        x-reading: true
      - name: lon_column
        in: query
        description: The column of longitudes; that of the latitudes, if one cell has both.
        schema:
          type: string
        x-reading: true
      - name: x_column
        in: query
        description: The column of x, on a plane.
        schema:
          type: string
        x-reading: true
      - name: y_column
        in: query
        description: The column of y, on a plane.
        schema:
          type: string
        x-reading: true
      - name: row_names
        in: query
        description: Whether a column names the rows. If not, they go by number.
        schema:
          type: boolean
        x-reading: true
      - name: sets_name_column
        in: query
        description: The column of names in the table `sets`.
        schema:
          type: string
        x-reading: true
      - name: elements_name_column
        in: query
        description: The column of names in the table `elements`.
        schema:
          type: string
        x-reading: true
      - name: elements_lat_column
        in: query
        description: The latitudes of the places to reach, in `elements`, or `none`.
        schema:
          type: string
        x-reading: true
      - name: elements_lon_column
        in: query
        description: Their longitudes.
        schema:
          type: string
        x-reading: true
      - name: elements_x_column
        in: query
        description: Their x, on a plane, or `none`.
        schema:
          type: string
        x-reading: true
      - name: elements_y_column
        in: query
        description: Their y.
        schema:
          type: string
        x-reading: true
      - name: records
        in: query
        description: The dotted path to the records within a JSON document, such as `data.depots`.
        schema:
          type: string
        x-reading: true
      - name: sheet
        in: query
        description: The worksheet, by name or by number from 1.
        schema:
          type: string
        x-reading: true
      - name: sets_sheet
        in: query
        description: The worksheet with a row for each set, in the file `sets` or else the main one.
        schema:
          type: string
        x-reading: true
      - name: elements_sheet
        in: query
        description: Likewise for the elements.
        schema:
          type: string
        x-reading: true
      - name: header
        in: query
        description: Whether the first row is a header.
        schema:
          type: boolean
        x-reading: true
      - name: header_row
        in: query
        description: The header's row, from 1, under any titles.
        schema:
          format: int64
          minimum: 1
          type: integer
        x-reading: true
      - name: skip_rows
        in: query
        description: The rows under the header that are not data; 0 for none.
        schema:
          items:
            format: int64
            type: integer
          type: array
        x-reading: true
      - name: skip_where
        in: query
        description: 'Rows to skip by what they hold: `Site=Unknown`, `Shop=Zed & Price=`.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: sets_header_row
        in: query
        description: '`header_row` for the table of sets; 0 if it has no header.'
        schema:
          format: int64
          minimum: 0
          type: integer
        x-reading: true
      - name: sets_skip_rows
        in: query
        description: '`skip_rows` for the table of sets.'
        schema:
          items:
            format: int64
            type: integer
          type: array
        x-reading: true
      - name: sets_skip_where
        in: query
        description: '`skip_where` for the table of sets.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: elements_header_row
        in: query
        description: '`header_row` for the table of elements; 0 for none.'
        schema:
          format: int64
          minimum: 0
          type: integer
        x-reading: true
      - name: elements_skip_rows
        in: query
        description: '`skip_rows` for the table of elements.'
        schema:
          items:
            format: int64
            type: integer
          type: array
        x-reading: true
      - name: elements_skip_where
        in: query
        description: '`skip_where` for the table of elements.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: skip_incomplete
        in: query
        description: A set without a cost is never chosen, and a row without a coordinate or a distance does not count.
        schema:
          type: boolean
        x-reading: true
      - name: missing_cost
        in: query
        description: The cost of a set that a table or a report has none for.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
        x-reading: true
      - name: duration_field
        in: query
        description: The field with the durations in JSON timings, such as `call.duration`.
        schema:
          type: string
        x-reading: true
      - name: empty_amount
        in: query
        description: What an empty cell of `amount_column` counts as.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
        x-reading: true
      - name: negative_amount
        in: query
        description: What an amount below 0 counts as.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
        x-reading: true
      - name: repeated_items
        in: query
        description: 'An element that a set lists several times counts `once`, or each time: they `add` up to its amount.'
        schema:
          enum:
          - once
          - add
          type: string
        x-reading: true
      - name: repeated_elements
        in: query
        description: An element's demand or weight on several rows counts `once`, or they `add` up, as order lines do.
        schema:
          enum:
          - once
          - add
          type: string
        x-reading: true
      - name: repeated_names
        in: query
        description: For rows of lists or a matrix that have the same name.
        schema:
          enum:
          - join
          - apart
          type: string
        x-reading: true
      - name: fill_down
        in: query
        description: Whether an empty name repeats the one above it.
        schema:
          type: boolean
        x-reading: true
      - name: delimiter
        in: query
        description: The character between cells, or `tab`.
        schema:
          minLength: 1
          type: string
        x-reading: true
      - name: separator
        in: query
        description: What stands between the elements in a cell, or `space`.
        schema:
          minLength: 1
          type: string
        x-reading: true
      - name: decimal
        in: query
        description: The decimal mark of the numbers.
        schema:
          enum:
          - point
          - comma
          type: string
        x-reading: true
      - name: yes_marks
        in: query
        description: The marks that mean yes; `*` is any text.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: no_marks
        in: query
        description: Those that mean no; any other is then refused. By default, all others do.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: missing
        in: query
        description: Texts that stand for an empty cell, such as `NA`.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: instance
        in: query
        description: A kept instance's id or name. Send changes, or no file.
        schema:
          minLength: 1
          type: string
      - name: name
        in: query
        description: A label. By default the file's name.
        schema:
          maxLength: 255
          type: string
      - name: algorithm
        in: query
        description: '`auto` is the best choice; the others are for comparison. Default: "auto".'
        schema:
          enum:
          - auto
          - wfc
          - wfc-hc
          - wfc-hc-tabu
          - tabu
          - greedy
          - big-greedy
          - exact
          type: string
      - name: time_limit
        in: query
        description: Seconds of solving. Without it, `auto` stops when it stalls, after 10 s at most.
        schema:
          exclusiveMinimum: 0
          format: double
          type: number
      - name: deadline
        in: query
        description: Seconds from acceptance to the end of the job, waiting included.
        schema:
          exclusiveMinimum: 0
          format: double
          maximum: 1000000000
          type: number
      - name: ttl
        in: query
        description: Seconds that the ended job, or the unused instance, is kept.
        schema:
          format: int64
          minimum: 1
          type: integer
      - name: iterations
        in: query
        description: A limit on work that repeats exactly.
        schema:
          format: int64
          maximum: 1000000000000
          minimum: 0
          type: integer
      - name: seed
        in: query
        description: 'Seeds every random choice. Default: 0.'
        schema:
          exclusiveMaximum: 9223372036854775808
          format: int64
          minimum: 0
          type: integer
      - name: threads
        in: query
        description: 'Threads that `auto` searches with. Default: 1.'
        schema:
          format: int64
          maximum: 1024
          minimum: 1
          type: integer
      - name: target_cost
        in: query
        description: Stop at a cover this cheap.
        schema:
          format: double
          minimum: 0
          type: number
      - name: max_gap
        in: query
        description: Stop once `gap` is at most this, such as 0.02.
        schema:
          format: double
          maximum: 1
          minimum: 0
          type: number
      - name: minimize
        in: query
        description: 'What to minimize, the most important first. Default: `cost`.'
        schema:
          items:
            enum:
            - cost
            - size
            - extras
            - surplus
            - shortfall
            type: string
          type: array
      - name: allocate
        in: query
        description: 'Say in `allocation` which set gives how much of which element. Default: false.'
        schema:
          type: boolean
      - name: unicost
        in: query
        description: 'Ignore costs: find the fewest sets. Default: false.'
        schema:
          type: boolean
      - name: prune
        in: query
        description: 'Drop redundant sets. False gives the paper''s algorithms as printed. Default: true.'
        schema:
          type: boolean
      - name: required
        in: query
        description: Sets that must be in the cover. They add to a kept instance's, which only null lifts.
        schema:
          items:
            type: string
          type: array
      - name: forbidden
        in: query
        description: Sets that must not be in the cover. They add to a kept instance's, which only null lifts.
        schema:
          items:
            type: string
          type: array
      - name: initial
        in: query
        description: A cover to start from. It may be partial or stale.
        schema:
          items:
            type: string
          type: array
      - name: skip_uncoverable
        in: query
        description: 'Cover what can be covered, and list the rest. Default: false.'
        schema:
          type: boolean
      - name: cap_demands
        in: query
        description: 'Lower a demand that cannot be met to what the sets can give. Default: false.'
        schema:
          type: boolean
      - name: min_coverage
        in: query
        description: Cover at least this fraction of the elements, or of their weight.
        schema:
          format: double
          maximum: 1
          minimum: 0
          type: number
      - name: budget
        in: query
        description: Cover most elements for at most this cost. With `minimize`, only a cap.
        schema:
          format: double
          maximum: 1.0e+110
          minimum: 0
          type: number
      - name: demand
        in: query
        description: What each element needs. Default 1.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
      - name: max_sets
        in: query
        description: At most this many sets, required ones included.
        schema:
          format: int64
          maximum: 1000000000
          minimum: 0
          type: integer
      - name: copies
        in: query
        description: 'How often each set may be chosen: a whole number, or `any`. Default 1.'
        schema:
          anyOf:
          - format: int64
            maximum: 1000000000
            minimum: 0
            type: integer
          - const: any
            type: string
      - name: disjoint
        in: query
        description: 'No element may get more than its demand. Default: false.'
        schema:
          type: boolean
      - name: solutions
        in: query
        description: List up to this many answers, the best first.
        schema:
          format: int64
          maximum: 1000
          minimum: 1
          type: integer
      - name: curve
        in: query
        description: List up to this many points of coverage against cost.
        schema:
          format: int64
          maximum: 200
          minimum: 2
          type: integer
      - name: conflict_exponent
        in: query
        description: The paper's c.
        schema:
          format: double
          maximum: 100
          minimum: 0.01
          type: number
      - name: entropy_exponent
        in: query
        description: The paper's starting exp.
        schema:
          format: double
          maximum: 100
          minimum: 0
          type: number
      - name: temperature
        in: query
        description: 'The paper''s T: the first relative step of exp.'
        schema:
          format: double
          maximum: 1
          minimum: 0
          type: number
      - name: cooling
        in: query
        description: What T is multiplied by after each pass.
        schema:
          exclusiveMinimum: 0
          format: double
          maximum: 1
          type: number
      - name: step_size
        in: query
        description: 'The paper''s p: sets per step of big-greedy.'
        schema:
          format: int64
          maximum: 1000000000
          minimum: 1
          type: integer
      - name: tabu_length
        in: query
        description: 'The paper''s t: steps that a move stays tabu.'
        schema:
          format: int64
          maximum: 1000000000
          minimum: 0
          type: integer
      - name: webhook
        in: query
        description: A URL to tell when the job ends.
        schema:
          maxLength: 2000
          type: string
      - name: Idempotency-Key
        in: header
        description: Requests with one key have their effect once. A repeat has the header Idempotent-Replayed.
        schema:
          type: string
          minLength: 1
          maxLength: 255
      requestBody:
        description: JSON, or a file in any format, plain or gzipped. In a form, options may be fields too. With the option
          `instance`, nothing, or JSON with changes to that instance.
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/InstanceDocument'
            examples:
              names:
                value:
                  sets:
                    north:
                    - a
                    - b
                    south:
                    - b
                    - c
                    all:
                    - a
                    - b
                    - c
                  costs:
                    north: 2
                    south: 1.5
                    all: 4
              positions:
                value:
                  sets:
                  - - 1
                    - 4
                  - - 1
                    - 2
                    - 3
                  - - 2
                    - 3
                    - 5
                  - - 3
                    - 4
              budget:
                value:
                  sets:
                    east:
                    - a
                    - b
                    - c
                    west:
                    - d
                    - e
                    hill:
                    - f
                  options:
                    budget: 2
          text/csv:
            schema:
              type: string
            example: 'supplier,parts,price

              Acme,"bolt, nut",16

              Brill,washer,24

              Corvo,"bolt, nut, washer",32

              '
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
                sets:
                  type: string
                  format: binary
                elements:
                  type: string
                  format: binary
              required:
              - file
      responses:
        '201':
          description: It is kept.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/KeptInstance'
          headers:
            Location:
              schema:
                type: string
              required: true
            ETag:
              description: The version, in quotes.
              schema:
                type: string
              required: true
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '408':
          $ref: '#/components/responses/Problem408'
        '409':
          $ref: '#/components/responses/Problem409'
        '413':
          $ref: '#/components/responses/Problem413'
        '414':
          $ref: '#/components/responses/Problem414'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    get:
      operationId: list_instances
      summary: List kept instances, newest first
      tags:
      - instances
      security:
      - {}
      - key: []
      parameters:
      - name: limit
        in: query
        description: 'Entries on a page. Default: 50.'
        schema:
          format: int64
          maximum: 1000
          minimum: 1
          type: integer
      - name: cursor
        in: query
        description: The `next` of the page before.
        schema:
          pattern: ^[0-9]{1,18}$
          type: string
      - name: named
        in: query
        description: 'Only the instances that were put under a name. Default: false.'
        schema:
          type: boolean
      responses:
        '200':
          description: A page.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InstanceList'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/instances/{id}:
    get:
      operationId: get_instance
      summary: Get a kept instance
      tags:
      - instances
      security:
      - {}
      - key: []
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
        description: An instance's id or name.
      responses:
        '200':
          description: Its description.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/KeptInstance'
          headers:
            ETag:
              description: The version, in quotes.
              schema:
                type: string
              required: true
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '503':
          $ref: '#/components/responses/Problem503'
    put:
      operationId: put_instance
      summary: Keep an instance under a name, or replace the one that has it
      tags:
      - instances
      security:
      - {}
      - key: []
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
        description: An instance's id or name.
      - name: Idempotency-Key
        in: header
        description: Requests with one key have their effect once. A repeat has the header Idempotent-Replayed.
        schema:
          type: string
          minLength: 1
          maxLength: 255
      - name: If-Match
        in: header
        description: 'Write only if the instance has this version, in quotes: `"7"`. `*` is any.'
        schema:
          type: string
      - name: If-None-Match
        in: header
        description: With `*`, write only if there is no such instance.
        schema:
          type: string
      - name: format
        in: query
        description: The file's format. Detected when omitted.
        schema:
          enum:
          - xlsx
          - xls
          - ods
          - parquet
          - npy
          - npz
          - marxan
          - folder
          - mutation
          - coverage
          - records
          - geojson
          - json
          - mtx
          - lcov
          - mps
          - lp
          - hgr
          - graph
          - orlib
          - rail
          - steiner
          - gmt
          - csv
          - tsv
          type: string
        x-reading: true
      - name: encoding
        in: query
        description: The text encoding, such as `cp1251`. Detected when omitted.
        schema:
          type: string
        x-reading: true
      - name: guess
        in: query
        description: 'False reads a table just as the options say, and guesses nothing. Default: true.'
        schema:
          type: boolean
        x-reading: true
      - name: strict
        in: query
        description: 'Refuse a file that leaves a doubt. False solves it on a guess, and reports the doubt. Default: true.'
        schema:
          type: boolean
        x-reading: true
      - name: transpose
        in: query
        description: 'Swap sets and elements. Default: false.'
        schema:
          type: boolean
        x-reading: true
      - name: problem
        in: query
        description: What to cover in a graph; or `tell-apart`, for the fewest rows of a table that tell its columns apart.
        schema:
          enum:
          - dominating-set
          - vertex-cover
          - tell-apart
          type: string
        x-reading: true
      - name: radius
        in: query
        description: 'A set covers what is at most this far away. On the globe also with a unit: `25 km`, `6000m`, `10 mi`.'
        schema:
          anyOf:
          - format: double
            minimum: 0
            type: number
          - type: string
        x-reading: true
      - name: threshold
        in: query
        description: A set covers what scores at least this.
        schema:
          format: double
          type: number
        x-reading: true
      - name: symmetric
        in: query
        description: A distance or a pair holds both ways, and each name covers itself.
        schema:
          type: boolean
        x-reading: true
      - name: fold_names
        in: query
        description: Names that differ only in case, spacing or a final period are one.
        schema:
          type: boolean
        x-reading: true
      - name: roles
        in: query
        description: 'Changes to the columns'' roles, in order: `cost=Price`, `set=6-`, `swap`.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: layout
        in: query
        description: The table's layout.
        schema:
          enum:
          - pairs
          - lists
          - matrix
          - spread
          - columns
          - points
          type: string
        x-reading: true
      - name: set_column
        in: query
        description: The column of sets, by header or by number from 1.
        schema:
          type: string
        x-reading: true
      - name: element_column
        in: query
        description: The column of elements; `a+b` joins two.
        schema:
          type: string
        x-reading: true
      - name: element_columns
        in: query
        description: 'Columns of elements: headers, numbers or ranges like `3-69`, `6-`, `Ash..` and `Ash..Yew`.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: new_columns
        in: query
        description: Columns that join `element_columns` later, and are like them, count too. Any other new column that could
          change the answer is asked about.
        schema:
          type: boolean
        x-reading: true
      - name: ignore_columns
        in: query
        description: Columns to leave out, likewise.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: cost_column
        in: query
        description: The column of the sets' costs, or `none`.
        schema:
          type: string
        x-reading: true
      - name: mark_column
        in: query
        description: The column that says whether a row counts, or `none`.
        schema:
          type: string
        x-reading: true
      - name: amount_column
        in: query
        description: The column of amounts, or `cells` for a matrix, or `none`.
        schema:
          type: string
        x-reading: true
      - name: distance_column
        in: query
        description: The column of distances for `radius`, or of scores for `threshold`.
        schema:
          type: string
        x-reading: true
      - name: weight_column
        in: query
        description: The column of the elements' weights, or `none`.
        schema:
          type: string
        x-reading: true
      - name: demand_column
        in: query
        description: The column of the elements' demands, or `none`.
        schema:
          type: string
        x-reading: true
      - name: limit_column
        in: query
        description: The column of the most that each element may get, or `none`.
        schema:
          type: string
        x-reading: true
      - name: copies_column
        in: query
        description: The column of how often each set may be chosen, or `none`.
        schema:
          type: string
        x-reading: true
      - name: group_column
        in: query
        description: The column of the sets' groups, or `none`.
        schema:
          type: string
        x-reading: true
      - name: group_limit
        in: query
        description: The most sets of each such group. Default 1.
        schema:
          format: int64
          maximum: 1000000000
          minimum: 0
          type: integer
        x-reading: true
      - name: status_column
        in: query
        description: The column that calls a set required or forbidden, or `none`.
        schema:
          type: string
        x-reading: true
      - name: required_column
        in: query
        description: The column that marks the required sets, or `none`.
        schema:
          type: string
        x-reading: true
      - name: forbidden_column
        in: query
        description: The column that marks the forbidden sets, or `none`.
        schema:
          type: string
        x-reading: true
      - name: lat_column
        in: query
        description: The column of latitudes.
        schema:
          type: string
        x-reading: true
      - name: lon_column
        in: query
        description: The column of longitudes; that of the latitudes, if one cell has both.
        schema:
          type: string
        x-reading: true
      - name: x_column
        in: query
        description: The column of x, on a plane.
        schema:
          type: string
        x-reading: true
      - name: y_column
        in: query
        description: The column of y, on a plane.
        schema:
          type: string
        x-reading: true
      - name: row_names
        in: query
        description: Whether a column names the rows. If not, they go by number.
        schema:
          type: boolean
        x-reading: true
      - name: sets_name_column
        in: query
        description: The column of names in the table `sets`.
        schema:
          type: string
        x-reading: true
      - name: elements_name_column
        in: query
        description: The column of names in the table `elements`.
        schema:
          type: string
        x-reading: true
      - name: elements_lat_column
        in: query
        description: The latitudes of the places to reach, in `elements`, or `none`.
        schema:
          type: string
        x-reading: true
      - name: elements_lon_column
        in: query
        description: Their longitudes.
        schema:
          type: string
        x-reading: true
      - name: elements_x_column
        in: query
        description: Their x, on a plane, or `none`.
        schema:
          type: string
        x-reading: true
      - name: elements_y_column
        in: query
        description: Their y.
        schema:
          type: string
        x-reading: true
      - name: records
        in: query
        description: The dotted path to the records within a JSON document, such as `data.depots`.
        schema:
          type: string
        x-reading: true
      - name: sheet
        in: query
        description: The worksheet, by name or by number from 1.
        schema:
          type: string
        x-reading: true
      - name: sets_sheet
        in: query
        description: The worksheet with a row for each set, in the file `sets` or else the main one.
        schema:
          type: string
        x-reading: true
      - name: elements_sheet
        in: query
        description: Likewise for the elements.
        schema:
          type: string
        x-reading: true
      - name: header
        in: query
        description: Whether the first row is a header.
        schema:
          type: boolean
        x-reading: true
      - name: header_row
        in: query
        description: The header's row, from 1, under any titles.
        schema:
          format: int64
          minimum: 1
          type: integer
        x-reading: true
      - name: skip_rows
        in: query
        description: The rows under the header that are not data; 0 for none.
        schema:
          items:
            format: int64
            type: integer
          type: array
        x-reading: true
      - name: skip_where
        in: query
        description: 'Rows to skip by what they hold: `Site=Unknown`, `Shop=Zed & Price=`.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: sets_header_row
        in: query
        description: '`header_row` for the table of sets; 0 if it has no header.'
        schema:
          format: int64
          minimum: 0
          type: integer
        x-reading: true
      - name: sets_skip_rows
        in: query
        description: '`skip_rows` for the table of sets.'
        schema:
          items:
            format: int64
            type: integer
          type: array
        x-reading: true
      - name: sets_skip_where
        in: query
        description: '`skip_where` for the table of sets.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: elements_header_row
        in: query
        description: '`header_row` for the table of elements; 0 for none.'
        schema:
          format: int64
          minimum: 0
          type: integer
        x-reading: true
      - name: elements_skip_rows
        in: query
        description: '`skip_rows` for the table of elements.'
        schema:
          items:
            format: int64
            type: integer
          type: array
        x-reading: true
      - name: elements_skip_where
        in: query
        description: '`skip_where` for the table of elements.'
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: skip_incomplete
        in: query
        description: A set without a cost is never chosen, and a row without a coordinate or a distance does not count.
        schema:
          type: boolean
        x-reading: true
      - name: missing_cost
        in: query
        description: The cost of a set that a table or a report has none for.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
        x-reading: true
      - name: duration_field
        in: query
        description: The field with the durations in JSON timings, such as `call.duration`.
        schema:
          type: string
        x-reading: true
      - name: empty_amount
        in: query
        description: What an empty cell of `amount_column` counts as.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
        x-reading: true
      - name: negative_amount
        in: query
        description: What an amount below 0 counts as.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
        x-reading: true
      - name: repeated_items
        in: query
        description: 'An element that a set lists several times counts `once`, or each time: they `add` up to its amount.'
        schema:
          enum:
          - once
          - add
          type: string
        x-reading: true
      - name: repeated_elements
        in: query
        description: An element's demand or weight on several rows counts `once`, or they `add` up, as order lines do.
        schema:
          enum:
          - once
          - add
          type: string
        x-reading: true
      - name: repeated_names
        in: query
        description: For rows of lists or a matrix that have the same name.
        schema:
          enum:
          - join
          - apart
          type: string
        x-reading: true
      - name: fill_down
        in: query
        description: Whether an empty name repeats the one above it.
        schema:
          type: boolean
        x-reading: true
      - name: delimiter
        in: query
        description: The character between cells, or `tab`.
        schema:
          minLength: 1
          type: string
        x-reading: true
      - name: separator
        in: query
        description: What stands between the elements in a cell, or `space`.
        schema:
          minLength: 1
          type: string
        x-reading: true
      - name: decimal
        in: query
        description: The decimal mark of the numbers.
        schema:
          enum:
          - point
          - comma
          type: string
        x-reading: true
      - name: yes_marks
        in: query
        description: The marks that mean yes; `*` is any text.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: no_marks
        in: query
        description: Those that mean no; any other is then refused. By default, all others do.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: missing
        in: query
        description: Texts that stand for an empty cell, such as `NA`.
        schema:
          items:
            type: string
          type: array
        x-reading: true
      - name: instance
        in: query
        description: A kept instance's id or name. Send changes, or no file.
        schema:
          minLength: 1
          type: string
      - name: name
        in: query
        description: A label. By default the file's name.
        schema:
          maxLength: 255
          type: string
      - name: algorithm
        in: query
        description: '`auto` is the best choice; the others are for comparison. Default: "auto".'
        schema:
          enum:
          - auto
          - wfc
          - wfc-hc
          - wfc-hc-tabu
          - tabu
          - greedy
          - big-greedy
          - exact
          type: string
      - name: time_limit
        in: query
        description: Seconds of solving. Without it, `auto` stops when it stalls, after 10 s at most.
        schema:
          exclusiveMinimum: 0
          format: double
          type: number
      - name: deadline
        in: query
        description: Seconds from acceptance to the end of the job, waiting included.
        schema:
          exclusiveMinimum: 0
          format: double
          maximum: 1000000000
          type: number
      - name: ttl
        in: query
        description: Seconds that the ended job, or the unused instance, is kept.
        schema:
          format: int64
          minimum: 1
          type: integer
      - name: iterations
        in: query
        description: A limit on work that repeats exactly.
        schema:
          format: int64
          maximum: 1000000000000
          minimum: 0
          type: integer
      - name: seed
        in: query
        description: 'Seeds every random choice. Default: 0.'
        schema:
          exclusiveMaximum: 9223372036854775808
          format: int64
          minimum: 0
          type: integer
      - name: threads
        in: query
        description: 'Threads that `auto` searches with. Default: 1.'
        schema:
          format: int64
          maximum: 1024
          minimum: 1
          type: integer
      - name: target_cost
        in: query
        description: Stop at a cover this cheap.
        schema:
          format: double
          minimum: 0
          type: number
      - name: max_gap
        in: query
        description: Stop once `gap` is at most this, such as 0.02.
        schema:
          format: double
          maximum: 1
          minimum: 0
          type: number
      - name: minimize
        in: query
        description: 'What to minimize, the most important first. Default: `cost`.'
        schema:
          items:
            enum:
            - cost
            - size
            - extras
            - surplus
            - shortfall
            type: string
          type: array
      - name: allocate
        in: query
        description: 'Say in `allocation` which set gives how much of which element. Default: false.'
        schema:
          type: boolean
      - name: unicost
        in: query
        description: 'Ignore costs: find the fewest sets. Default: false.'
        schema:
          type: boolean
      - name: prune
        in: query
        description: 'Drop redundant sets. False gives the paper''s algorithms as printed. Default: true.'
        schema:
          type: boolean
      - name: required
        in: query
        description: Sets that must be in the cover. They add to a kept instance's, which only null lifts.
        schema:
          items:
            type: string
          type: array
      - name: forbidden
        in: query
        description: Sets that must not be in the cover. They add to a kept instance's, which only null lifts.
        schema:
          items:
            type: string
          type: array
      - name: initial
        in: query
        description: A cover to start from. It may be partial or stale.
        schema:
          items:
            type: string
          type: array
      - name: skip_uncoverable
        in: query
        description: 'Cover what can be covered, and list the rest. Default: false.'
        schema:
          type: boolean
      - name: cap_demands
        in: query
        description: 'Lower a demand that cannot be met to what the sets can give. Default: false.'
        schema:
          type: boolean
      - name: min_coverage
        in: query
        description: Cover at least this fraction of the elements, or of their weight.
        schema:
          format: double
          maximum: 1
          minimum: 0
          type: number
      - name: budget
        in: query
        description: Cover most elements for at most this cost. With `minimize`, only a cap.
        schema:
          format: double
          maximum: 1.0e+110
          minimum: 0
          type: number
      - name: demand
        in: query
        description: What each element needs. Default 1.
        schema:
          format: double
          maximum: 1.0e+100
          minimum: 0
          type: number
      - name: max_sets
        in: query
        description: At most this many sets, required ones included.
        schema:
          format: int64
          maximum: 1000000000
          minimum: 0
          type: integer
      - name: copies
        in: query
        description: 'How often each set may be chosen: a whole number, or `any`. Default 1.'
        schema:
          anyOf:
          - format: int64
            maximum: 1000000000
            minimum: 0
            type: integer
          - const: any
            type: string
      - name: disjoint
        in: query
        description: 'No element may get more than its demand. Default: false.'
        schema:
          type: boolean
      - name: solutions
        in: query
        description: List up to this many answers, the best first.
        schema:
          format: int64
          maximum: 1000
          minimum: 1
          type: integer
      - name: curve
        in: query
        description: List up to this many points of coverage against cost.
        schema:
          format: int64
          maximum: 200
          minimum: 2
          type: integer
      - name: conflict_exponent
        in: query
        description: The paper's c.
        schema:
          format: double
          maximum: 100
          minimum: 0.01
          type: number
      - name: entropy_exponent
        in: query
        description: The paper's starting exp.
        schema:
          format: double
          maximum: 100
          minimum: 0
          type: number
      - name: temperature
        in: query
        description: 'The paper''s T: the first relative step of exp.'
        schema:
          format: double
          maximum: 1
          minimum: 0
          type: number
      - name: cooling
        in: query
        description: What T is multiplied by after each pass.
        schema:
          exclusiveMinimum: 0
          format: double
          maximum: 1
          type: number
      - name: step_size
        in: query
        description: 'The paper''s p: sets per step of big-greedy.'
        schema:
          format: int64
          maximum: 1000000000
          minimum: 1
          type: integer
      - name: tabu_length
        in: query
        description: 'The paper''s t: steps that a move stays tabu.'
        schema:
          format: int64
          maximum: 1000000000
          minimum: 0
          type: integer
      - name: webhook
        in: query
        description: A URL to tell when the job ends.
        schema:
          maxLength: 2000
          type: string
      requestBody:
        description: JSON, or a file in any format, plain or gzipped. In a form, options may be fields too. With the option
          `instance`, nothing, or JSON with changes to that instance.
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/InstanceDocument'
            examples:
              names:
                value:
                  sets:
                    north:
                    - a
                    - b
                    south:
                    - b
                    - c
                    all:
                    - a
                    - b
                    - c
                  costs:
                    north: 2
                    south: 1.5
                    all: 4
              positions:
                value:
                  sets:
                  - - 1
                    - 4
                  - - 1
                    - 2
                    - 3
                  - - 2
                    - 3
                    - 5
                  - - 3
                    - 4
              budget:
                value:
                  sets:
                    east:
                    - a
                    - b
                    - c
                    west:
                    - d
                    - e
                    hill:
                    - f
                  options:
                    budget: 2
          text/csv:
            schema:
              type: string
            example: 'supplier,parts,price

              Acme,"bolt, nut",16

              Brill,washer,24

              Corvo,"bolt, nut, washer",32

              '
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
                sets:
                  type: string
                  format: binary
                elements:
                  type: string
                  format: binary
              required:
              - file
      responses:
        '200':
          description: Its description.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/KeptInstance'
          headers:
            ETag:
              description: The version, in quotes.
              schema:
                type: string
              required: true
        '201':
          description: It is kept.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/KeptInstance'
          headers:
            Location:
              schema:
                type: string
              required: true
            ETag:
              description: The version, in quotes.
              schema:
                type: string
              required: true
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '408':
          $ref: '#/components/responses/Problem408'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '414':
          $ref: '#/components/responses/Problem414'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    patch:
      operationId: patch_instance
      summary: Change an instance in place, all or nothing
      tags:
      - instances
      security:
      - {}
      - key: []
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
        description: An instance's id or name.
      - name: Idempotency-Key
        in: header
        description: Requests with one key have their effect once. A repeat has the header Idempotent-Replayed.
        schema:
          type: string
          minLength: 1
          maxLength: 255
      - name: If-Match
        in: header
        description: 'Write only if the instance has this version, in quotes: `"7"`. `*` is any.'
        schema:
          type: string
      - name: If-None-Match
        in: header
        description: With `*`, write only if there is no such instance.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchDocument'
            example:
              add:
                north:
                  a: -1
              costs:
                south: 2
      responses:
        '200':
          description: Its description.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/KeptInstance'
          headers:
            ETag:
              description: The version, in quotes.
              schema:
                type: string
              required: true
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '408':
          $ref: '#/components/responses/Problem408'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '413':
          $ref: '#/components/responses/Problem413'
        '414':
          $ref: '#/components/responses/Problem414'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
        '503':
          $ref: '#/components/responses/Problem503'
    delete:
      operationId: delete_instance
      summary: Forget an instance; its jobs go on
      tags:
      - instances
      security:
      - {}
      - key: []
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
        description: An instance's id or name.
      - name: Idempotency-Key
        in: header
        description: Requests with one key have their effect once. A repeat has the header Idempotent-Replayed.
        schema:
          type: string
          minLength: 1
          maxLength: 255
      - name: If-Match
        in: header
        description: 'Write only if the instance has this version, in quotes: `"7"`. `*` is any.'
        schema:
          type: string
      - name: If-None-Match
        in: header
        description: With `*`, write only if there is no such instance.
        schema:
          type: string
      responses:
        '204':
          description: It is gone.
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '409':
          $ref: '#/components/responses/Problem409'
        '412':
          $ref: '#/components/responses/Problem412'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/instances/{id}/document:
    get:
      operationId: get_instance_document
      summary: The instance as JSON that can be posted again
      tags:
      - instances
      security:
      - {}
      - key: []
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
        description: An instance's id or name.
      responses:
        '200':
          description: It, without any coordinates.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InstanceDocument'
          headers:
            ETag:
              description: The version, in quotes.
              schema:
                type: string
              required: true
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/instances/{id}/sets:
    get:
      operationId: search_instance_sets
      summary: Find sets by name
      tags:
      - instances
      security:
      - {}
      - key: []
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
        description: An instance's id or name.
      - name: search
        in: query
        description: Only names that hold this, in any case.
        schema:
          maxLength: 200
          type: string
      - name: limit
        in: query
        description: 'The most names to give. Default: 20.'
        schema:
          format: int64
          maximum: 1000
          minimum: 1
          type: integer
      responses:
        '200':
          description: The closest names.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SetNames'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '422':
          $ref: '#/components/responses/Problem422'
        '503':
          $ref: '#/components/responses/Problem503'
  /v1/instances/{id}/points:
    get:
      operationId: get_instance_points
      summary: Its coordinates
      tags:
      - instances
      security:
      - {}
      - key: []
      parameters:
      - name: id
        in: path
        required: true
        schema:
          type: string
        description: An instance's id or name.
      responses:
        '200':
          description: They.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Points'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
        '503':
          $ref: '#/components/responses/Problem503'
  /healthz:
    get:
      operationId: healthz
      summary: Is this process alive?
      tags:
      - operations
      responses:
        '200':
          description: It is.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
  /readyz:
    get:
      operationId: readyz
      summary: Could a job be read, stored and solved now?
      tags:
      - operations
      responses:
        '200':
          description: It is.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Health'
        '503':
          $ref: '#/components/responses/Problem503'
  /metrics:
    get:
      operationId: metrics
      summary: Prometheus metrics
      tags:
      - operations
      responses:
        '200':
          description: Of the whole service.
          content:
            text/plain:
              schema:
                type: string
        '503':
          $ref: '#/components/responses/Problem503'
webhooks:
  job_ended:
    post:
      operationId: job_ended
      summary: A job has ended
      description: Sent to the URL in the option `webhook`, and signed as Standard Webhooks.
      parameters:
      - name: webhook-id
        in: header
        description: The same in every try.
        schema:
          type: string
        required: true
      - name: webhook-timestamp
        in: header
        description: Of this try, in Unix seconds.
        schema:
          type: string
        required: true
      - name: webhook-signature
        in: header
        description: '`v1,` and the HMAC-SHA256 of `id.timestamp.body` in base64.'
        schema:
          type: string
        required: true
      - name: traceparent
        in: header
        description: The trace of the request that made the job.
        schema:
          type: string
      - name: X-Request-ID
        in: header
        description: The id of that request.
        schema:
          type: string
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/JobEvent'
      responses:
        2XX:
          description: It has arrived.
        '410':
          description: Do not try again.
        default:
          description: It is tried again later, and not before any `Retry-After`.
components:
  schemas:
    Absent:
      additionalProperties: false
      description: Names that rules may mention, though the instance lacks them. The rules hold once such a name is added.
      properties:
        sets:
          description: For `forbidden` and `groups`.
          items:
            anyOf:
            - format: int64
              type: integer
            - type: string
          type: array
        elements:
          description: For `limits`; and for `demands` and `weights` outside the universe.
          items:
            anyOf:
            - format: int64
              type: integer
            - type: string
          type: array
      title: Absent
      type: object
    AllocationRow:
      description: What one chosen set gives one element.
      properties:
        set:
          anyOf:
          - format: int64
            type: integer
          - type: string
        element:
          anyOf:
          - format: int64
            type: integer
          - type: string
        amount:
          description: From all copies of the set together.
          format: double
          type: number
      required:
      - set
      - element
      - amount
      title: AllocationRow
      type: object
    AnswerPage:
      properties:
        answers:
          description: In the order of the questions; null until it is reached.
          items:
            anyOf:
            - $ref: '#/components/schemas/BatchAnswer'
            - type: 'null'
          type: array
        total:
          format: int64
          type: integer
      required:
      - answers
      - total
      title: AnswerPage
      type: object
    BatchAnswer:
      description: One question of a batch has a result or an error.
      properties:
        name:
          anyOf:
          - type: string
          - type: 'null'
          description: The question's own option `name`.
        result:
          anyOf:
          - $ref: '#/components/schemas/Result'
          - type: 'null'
        error:
          anyOf:
          - $ref: '#/components/schemas/Problem'
          - type: 'null'
        instance_version:
          anyOf:
          - format: int64
            type: integer
          - type: 'null'
          description: The version of the kept instance that answered.
        doubts:
          description: As in a single job's `instance`.
          items:
            $ref: '#/components/schemas/Doubt'
          type: array
      required:
      - name
      - result
      - error
      title: BatchAnswer
      type: object
    BatchCounts:
      properties:
        questions:
          format: int64
          type: integer
        answered:
          description: How many have a result.
          format: int64
          type: integer
        failed:
          description: How many have an error.
          format: int64
          type: integer
      required:
      - questions
      - answered
      - failed
      title: BatchCounts
      type: object
    BatchDocument:
      additionalProperties: false
      description: Many questions as one job.
      properties:
        questions:
          description: Each with sets of its own, or on a kept instance.
          items:
            $ref: '#/components/schemas/InstanceDocument'
          type: array
        options:
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
          description: For every question. A question's own options win.
      required:
      - questions
      title: BatchDocument
      type: object
    Choice:
      description: Another way to read the file.
      properties:
        label:
          description: A plain sentence.
          type: string
        options:
          additionalProperties: true
          description: Send the file again with these added.
          type: object
      required:
      - label
      - options
      title: Choice
      type: object
    ChosenSet:
      properties:
        set:
          anyOf:
          - format: int64
            type: integer
          - type: string
        cost:
          description: Of one copy.
          format: double
          type: number
        count:
          anyOf:
          - format: int64
            type: integer
          - type: 'null'
          description: 'With copies: how often it is chosen.'
        covers:
          description: How many elements it holds.
          format: int64
          type: integer
        only_covers:
          description: How many of them would fall short without it, in all its copies.
          format: int64
          type: integer
        elements:
          description: The first 100 that it covers.
          items:
            anyOf:
            - format: int64
              type: integer
            - type: string
          type: array
        only_elements:
          description: The first 100 of those.
          items:
            anyOf:
            - format: int64
              type: integer
            - type: string
          type: array
      required:
      - set
      - cost
      - covers
      - only_covers
      - elements
      - only_elements
      title: ChosenSet
      type: object
    ChosenSets:
      properties:
        sets:
          items:
            $ref: '#/components/schemas/ChosenSet'
          type: array
        total:
          format: int64
          type: integer
        uncovered:
          anyOf:
          - items:
              anyOf:
              - format: int64
                type: integer
              - type: string
            type: array
          - type: 'null'
          description: The elements that this answer leaves out. With `offset` 0.
      required:
      - sets
      - total
      title: ChosenSets
      type: object
    ColumnView:
      properties:
        number:
          description: From 1, as in the file.
          format: int64
          type: integer
        header:
          type: string
        reference:
          description: What an option can name it by.
          type: string
        role:
          anyOf:
          - type: string
          - type: 'null'
          description: '`set`, `element`, `cost` and so on. Null if it is unused.'
        values:
          description: Its commonest few.
          items:
            type: string
          type: array
      required:
      - number
      - header
      - reference
      - role
      - values
      title: ColumnView
      type: object
    CurvePoint:
      properties:
        cover:
          items:
            anyOf:
            - format: int64
              type: integer
            - type: string
          type: array
        counts:
          anyOf:
          - items:
              format: int64
              type: integer
            type: array
          - type: 'null'
          description: 'With copies: how often each set of `cover` is chosen.'
        size:
          format: int64
          type: integer
        cost:
          format: double
          type: number
        covered:
          format: int64
          type: integer
        covered_weight:
          anyOf:
          - format: double
            type: number
          - type: 'null'
        share:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: The part of all elements, or of all weight, that is covered, from 0 to 1.
        covered_as_asked:
          anyOf:
          - format: int64
            type: integer
          - type: 'null'
          description: 'Where `cap_demands` lowered a demand: how many elements get the demand that was asked.'
        share_as_asked:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: 'Where `cap_demands` lowered a demand: `share` by the demands that were asked.'
        optimal:
          description: 'Proven: nothing covers more at this cost, or as much for less.'
          type: boolean
      required:
      - cover
      - size
      - cost
      - covered
      - covered_weight
      - optimal
      title: CurvePoint
      type: object
    Doubt:
      description: Another reading is plausible, and would change the instance.
      properties:
        detail:
          type: string
        choices:
          description: The other readings, and last the one that was taken.
          items:
            $ref: '#/components/schemas/Choice'
          type: array
        place:
          anyOf:
          - $ref: '#/components/schemas/Place'
          - type: 'null'
          description: Where in a table it arose.
        mend_with:
          description: The options that settle it.
          items:
            type: string
          type: array
      required:
      - detail
      - choices
      title: Doubt
      type: object
    Group:
      additionalProperties: false
      description: How many of these sets may be chosen.
      properties:
        name:
          anyOf:
          - type: string
          - type: 'null'
        sets:
          items:
            anyOf:
            - format: int64
              type: integer
            - type: string
          type: array
        at_least:
          anyOf:
          - format: int64
            minimum: 0
            type: integer
          - type: 'null'
        at_most:
          anyOf:
          - format: int64
            minimum: 0
            type: integer
          - type: 'null'
      required:
      - sets
      title: Group
      type: object
    Health:
      properties:
        status:
          const: ok
          type: string
          x-default: ok
      title: Health
      type: object
    InstanceDocument:
      additionalProperties: false
      description: 'An instance as JSON. `1` and `"1"` are different elements.


        With the option `instance`, the fields change that instance: objects merge, arrays replace, and null removes.'
      properties:
        sets:
          anyOf:
          - additionalProperties:
              anyOf:
              - items:
                  anyOf:
                  - format: int64
                    type: integer
                  - type: string
                type: array
              - additionalProperties:
                  anyOf:
                  - format: double
                    type: number
                  - type: 'null'
                type: object
              - type: 'null'
            type: object
          - items:
              anyOf:
              - items:
                  anyOf:
                  - format: int64
                    type: integer
                  - type: string
                type: array
              - additionalProperties:
                  anyOf:
                  - format: double
                    type: number
                  - type: 'null'
                type: object
            type: array
          - type: 'null'
          description: Each set's elements, or its amount of each. Sets go by name or by position.
        matrix:
          anyOf:
          - items:
              items:
                format: double
                type: number
              type: array
            type: array
          - type: 'null'
          description: 'In place of `sets`: a row for each set.'
        costs:
          anyOf:
          - additionalProperties:
              anyOf:
              - format: double
                type: number
              - type: 'null'
            type: object
          - items:
              format: double
              type: number
            type: array
          - type: 'null'
          description: In the shape of `sets`; 1 each if omitted.
        universe:
          anyOf:
          - items:
              anyOf:
              - format: int64
                type: integer
              - type: string
            type: array
          - additionalProperties:
              format: double
              type: number
            type: object
          - type: 'null'
          description: The elements to cover, or the demand of each; all that the sets hold if omitted.
        demands:
          anyOf:
          - additionalProperties:
              anyOf:
              - format: double
                type: number
              - type: 'null'
            type: object
          - type: 'null'
          description: What these elements need, in place of `demand`.
        weights:
          anyOf:
          - additionalProperties:
              anyOf:
              - format: double
                type: number
              - type: 'null'
            type: object
          - type: 'null'
          description: What each element counts for.
        limits:
          anyOf:
          - additionalProperties:
              anyOf:
              - format: double
                type: number
              - type: 'null'
            type: object
          - type: 'null'
          description: The most that these elements may get, in the universe or not.
        copies:
          anyOf:
          - additionalProperties:
              anyOf:
              - format: int64
                type: integer
              - const: any
                type: string
              - type: 'null'
            type: object
          - items:
              anyOf:
              - format: int64
                type: integer
              - const: any
                type: string
            type: array
          - type: 'null'
          description: How often these sets may be chosen.
        groups:
          anyOf:
          - items:
              $ref: '#/components/schemas/Group'
            type: array
          - type: 'null'
        absent:
          anyOf:
          - $ref: '#/components/schemas/Absent'
          - type: 'null'
        options:
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
      title: InstanceDocument
      type: object
    InstanceList:
      properties:
        instances:
          items:
            $ref: '#/components/schemas/KeptInstance'
          type: array
        next:
          anyOf:
          - type: string
          - type: 'null'
      required:
      - instances
      - next
      title: InstanceList
      type: object
    InstanceSummary:
      properties:
        format:
          type: string
        elements:
          format: int64
          type: integer
        sets:
          format: int64
          type: integer
        entries:
          format: int64
          type: integer
        weighted:
          description: Whether any set costs other than 1.
          type: boolean
        notes:
          description: How the input was read, wherever a choice was made.
          items:
            type: string
          type: array
        sample:
          description: The first five sets, as they were read.
          items:
            $ref: '#/components/schemas/SampleSet'
          type: array
        doubts:
          description: Empty for a clean file.
          items:
            $ref: '#/components/schemas/Doubt'
          type: array
        has:
          description: Which of amounts, weights, demands, limits, copies, groups and points it holds.
          items:
            type: string
          type: array
        unused_numbers:
          description: Columns that `weight_column` could name.
          items:
            type: string
          type: array
        total_weight:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: With weights, their sum.
        tables:
          description: Which of the files `sets` and `elements` came with it.
          items:
            type: string
          type: array
        reading:
          additionalProperties: true
          description: Options that give this instance from this file, without guessing.
          type: object
          x-default: {}
      required:
      - format
      - elements
      - sets
      - entries
      - weighted
      - notes
      title: InstanceSummary
      type: object
    Job:
      properties:
        id:
          type: string
        name:
          anyOf:
          - type: string
          - type: 'null'
          description: The option `name`, or else the file's name.
        status:
          enum:
          - queued
          - running
          - succeeded
          - failed
          - cancelled
          type: string
        created_at:
          format: date-time
          type: string
        started_at:
          anyOf:
          - format: date-time
            type: string
          - type: 'null'
        finished_at:
          anyOf:
          - format: date-time
            type: string
          - type: 'null'
        expires_at:
          anyOf:
          - format: date-time
            type: string
          - type: 'null'
          description: Set when the job ends.
        attempts:
          format: int64
          type: integer
        instance:
          $ref: '#/components/schemas/InstanceSummary'
        options:
          additionalProperties: true
          type: object
        timings:
          $ref: '#/components/schemas/Timings'
        result:
          anyOf:
          - $ref: '#/components/schemas/Result'
          - type: 'null'
          description: While the job runs, the best cover so far.
        error:
          anyOf:
          - $ref: '#/components/schemas/Problem'
          - type: 'null'
        batch:
          anyOf:
          - $ref: '#/components/schemas/BatchCounts'
          - type: 'null'
          description: Null for a single question.
        has_changes:
          description: Whether the request held changes to its kept instance.
          type: boolean
          x-default: false
        instance_version:
          anyOf:
          - format: int64
            type: integer
          - type: 'null'
          description: The version that its kept instance had when it was accepted.
        answers:
          anyOf:
          - items:
              anyOf:
              - $ref: '#/components/schemas/BatchAnswer'
              - type: 'null'
            type: array
          - type: 'null'
          description: For each question of a batch, in order; null until it is reached.
      required:
      - id
      - status
      - created_at
      - started_at
      - finished_at
      - expires_at
      - attempts
      - instance
      - options
      - timings
      - result
      - error
      title: Job
      type: object
    JobEvent:
      properties:
        type:
          enum:
          - job.succeeded
          - job.failed
          - job.cancelled
          type: string
        timestamp:
          description: When the job ended.
          format: date-time
          type: string
        data:
          $ref: '#/components/schemas/JobSummary'
      required:
      - type
      - timestamp
      - data
      title: JobEvent
      type: object
    JobList:
      properties:
        jobs:
          items:
            $ref: '#/components/schemas/JobSummary'
          type: array
        next:
          anyOf:
          - type: string
          - type: 'null'
      required:
      - jobs
      - next
      title: JobList
      type: object
    JobSummary:
      description: A job without its cover, or a batch without its answers.
      properties:
        id:
          type: string
        name:
          anyOf:
          - type: string
          - type: 'null'
          description: The option `name`, or else the file's name.
        status:
          enum:
          - queued
          - running
          - succeeded
          - failed
          - cancelled
          type: string
        created_at:
          format: date-time
          type: string
        started_at:
          anyOf:
          - format: date-time
            type: string
          - type: 'null'
        finished_at:
          anyOf:
          - format: date-time
            type: string
          - type: 'null'
        expires_at:
          anyOf:
          - format: date-time
            type: string
          - type: 'null'
          description: Set when the job ends.
        attempts:
          format: int64
          type: integer
        instance:
          $ref: '#/components/schemas/InstanceSummary'
        options:
          additionalProperties: true
          type: object
        timings:
          $ref: '#/components/schemas/Timings'
        result:
          anyOf:
          - $ref: '#/components/schemas/ResultSummary'
          - type: 'null'
        error:
          anyOf:
          - $ref: '#/components/schemas/Problem'
          - type: 'null'
        batch:
          anyOf:
          - $ref: '#/components/schemas/BatchCounts'
          - type: 'null'
          description: Null for a single question.
        has_changes:
          description: Whether the request held changes to its kept instance.
          type: boolean
          x-default: false
        instance_version:
          anyOf:
          - format: int64
            type: integer
          - type: 'null'
          description: The version that its kept instance had when it was accepted.
      required:
      - id
      - status
      - created_at
      - started_at
      - finished_at
      - expires_at
      - attempts
      - instance
      - options
      - timings
      - result
      - error
      title: JobSummary
      type: object
    KeptInstance:
      properties:
        id:
          description: For a named instance, its name.
          type: string
        name:
          anyOf:
          - type: string
          - type: 'null'
        version:
          description: It rises with each change, and never repeats for a name.
          format: int64
          type: integer
        instance:
          $ref: '#/components/schemas/InstanceSummary'
        options:
          additionalProperties: true
          description: They hold for every job on it. A job's own win, or add to its rules.
          type: object
        created_at:
          format: date-time
          type: string
        updated_at:
          format: date-time
          type: string
        expires_at:
          anyOf:
          - format: date-time
            type: string
          - type: 'null'
          description: Each use moves this on. Null for a named one without a `ttl`.
        table:
          anyOf:
          - $ref: '#/components/schemas/TableView'
          - type: 'null'
          description: Only in the reply to the upload.
      required:
      - id
      - name
      - version
      - instance
      - options
      - created_at
      - updated_at
      - expires_at
      title: KeptInstance
      type: object
    ObjectiveValue:
      description: One objective of `minimize`. It is proven when `bound` equals `value`.
      properties:
        name:
          enum:
          - cost
          - size
          - extras
          - surplus
          - shortfall
          type: string
        value:
          format: double
          type: number
        bound:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: No answer that is as good in the objectives before it has less. Null where none was computed.
      required:
      - name
      - value
      - bound
      title: ObjectiveValue
      type: object
    Options:
      additionalProperties: false
      description: How to read the file, what to ask, and how to solve it.
      properties:
        format:
          anyOf:
          - enum:
            - xlsx
            - xls
            - ods
            - parquet
            - npy
            - npz
            - marxan
            - folder
            - mutation
            - coverage
            - records
            - geojson
            - json
            - mtx
            - lcov
            - mps
            - lp
            - hgr
            - graph
            - orlib
            - rail
            - steiner
            - gmt
            - csv
            - tsv
            type: string
          - type: 'null'
          description: The file's format. Detected when omitted.
        encoding:
          anyOf:
          - type: string
          - type: 'null'
          description: The text encoding, such as `cp1251`. Detected when omitted.
        guess:
          description: False reads a table just as the options say, and guesses nothing.
          type: boolean
          x-default: true
        strict:
          description: Refuse a file that leaves a doubt. False solves it on a guess, and reports the doubt.
          type: boolean
          x-default: true
        transpose:
          description: Swap sets and elements.
          type: boolean
          x-default: false
        problem:
          anyOf:
          - enum:
            - dominating-set
            - vertex-cover
            - tell-apart
            type: string
          - type: 'null'
          description: What to cover in a graph; or `tell-apart`, for the fewest rows of a table that tell its columns apart.
        radius:
          anyOf:
          - format: double
            minimum: 0
            type: number
          - type: string
          - type: 'null'
          description: 'A set covers what is at most this far away. On the globe also with a unit: `25 km`, `6000m`, `10 mi`.'
        threshold:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: A set covers what scores at least this.
        symmetric:
          anyOf:
          - type: boolean
          - type: 'null'
          description: A distance or a pair holds both ways, and each name covers itself.
        fold_names:
          anyOf:
          - type: boolean
          - type: 'null'
          description: Names that differ only in case, spacing or a final period are one.
        roles:
          description: 'Changes to the columns'' roles, in order: `cost=Price`, `set=6-`, `swap`.'
          items:
            type: string
          type: array
        layout:
          anyOf:
          - enum:
            - pairs
            - lists
            - matrix
            - spread
            - columns
            - points
            type: string
          - type: 'null'
          description: The table's layout.
        set_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column of sets, by header or by number from 1.
        element_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column of elements; `a+b` joins two.
        element_columns:
          description: 'Columns of elements: headers, numbers or ranges like `3-69`, `6-`, `Ash..` and `Ash..Yew`.'
          items:
            type: string
          type: array
        new_columns:
          anyOf:
          - type: boolean
          - type: 'null'
          description: Columns that join `element_columns` later, and are like them, count too. Any other new column that
            could change the answer is asked about.
        ignore_columns:
          description: Columns to leave out, likewise.
          items:
            type: string
          type: array
        cost_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column of the sets' costs, or `none`.
        mark_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column that says whether a row counts, or `none`.
        amount_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column of amounts, or `cells` for a matrix, or `none`.
        distance_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column of distances for `radius`, or of scores for `threshold`.
        weight_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column of the elements' weights, or `none`.
        demand_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column of the elements' demands, or `none`.
        limit_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column of the most that each element may get, or `none`.
        copies_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column of how often each set may be chosen, or `none`.
        group_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column of the sets' groups, or `none`.
        group_limit:
          anyOf:
          - format: int64
            maximum: 1000000000
            minimum: 0
            type: integer
          - type: 'null'
          description: The most sets of each such group. Default 1.
        status_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column that calls a set required or forbidden, or `none`.
        required_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column that marks the required sets, or `none`.
        forbidden_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column that marks the forbidden sets, or `none`.
        lat_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column of latitudes.
        lon_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column of longitudes; that of the latitudes, if one cell has both.
        x_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column of x, on a plane.
        y_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column of y, on a plane.
        row_names:
          anyOf:
          - type: boolean
          - type: 'null'
          description: Whether a column names the rows. If not, they go by number.
        sets_name_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column of names in the table `sets`.
        elements_name_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The column of names in the table `elements`.
        elements_lat_column:
          anyOf:
          - type: string
          - type: 'null'
          description: The latitudes of the places to reach, in `elements`, or `none`.
        elements_lon_column:
          anyOf:
          - type: string
          - type: 'null'
          description: Their longitudes.
        elements_x_column:
          anyOf:
          - type: string
          - type: 'null'
          description: Their x, on a plane, or `none`.
        elements_y_column:
          anyOf:
          - type: string
          - type: 'null'
          description: Their y.
        records:
          anyOf:
          - type: string
          - type: 'null'
          description: The dotted path to the records within a JSON document, such as `data.depots`.
        sheet:
          anyOf:
          - type: string
          - type: 'null'
          description: The worksheet, by name or by number from 1.
        sets_sheet:
          anyOf:
          - type: string
          - type: 'null'
          description: The worksheet with a row for each set, in the file `sets` or else the main one.
        elements_sheet:
          anyOf:
          - type: string
          - type: 'null'
          description: Likewise for the elements.
        header:
          anyOf:
          - type: boolean
          - type: 'null'
          description: Whether the first row is a header.
        header_row:
          anyOf:
          - format: int64
            minimum: 1
            type: integer
          - type: 'null'
          description: The header's row, from 1, under any titles.
        skip_rows:
          description: The rows under the header that are not data; 0 for none.
          items:
            format: int64
            type: integer
          type: array
        skip_where:
          description: 'Rows to skip by what they hold: `Site=Unknown`, `Shop=Zed & Price=`.'
          items:
            type: string
          type: array
        sets_header_row:
          anyOf:
          - format: int64
            minimum: 0
            type: integer
          - type: 'null'
          description: '`header_row` for the table of sets; 0 if it has no header.'
        sets_skip_rows:
          description: '`skip_rows` for the table of sets.'
          items:
            format: int64
            type: integer
          type: array
        sets_skip_where:
          description: '`skip_where` for the table of sets.'
          items:
            type: string
          type: array
        elements_header_row:
          anyOf:
          - format: int64
            minimum: 0
            type: integer
          - type: 'null'
          description: '`header_row` for the table of elements; 0 for none.'
        elements_skip_rows:
          description: '`skip_rows` for the table of elements.'
          items:
            format: int64
            type: integer
          type: array
        elements_skip_where:
          description: '`skip_where` for the table of elements.'
          items:
            type: string
          type: array
        skip_incomplete:
          anyOf:
          - type: boolean
          - type: 'null'
          description: A set without a cost is never chosen, and a row without a coordinate or a distance does not count.
        missing_cost:
          anyOf:
          - format: double
            maximum: 1.0e+100
            minimum: 0
            type: number
          - type: 'null'
          description: The cost of a set that a table or a report has none for.
        duration_field:
          anyOf:
          - type: string
          - type: 'null'
          description: The field with the durations in JSON timings, such as `call.duration`.
        empty_amount:
          anyOf:
          - format: double
            maximum: 1.0e+100
            minimum: 0
            type: number
          - type: 'null'
          description: What an empty cell of `amount_column` counts as.
        negative_amount:
          anyOf:
          - format: double
            maximum: 1.0e+100
            minimum: 0
            type: number
          - type: 'null'
          description: What an amount below 0 counts as.
        repeated_items:
          anyOf:
          - enum:
            - once
            - add
            type: string
          - type: 'null'
          description: 'An element that a set lists several times counts `once`, or each time: they `add` up to its amount.'
        repeated_elements:
          anyOf:
          - enum:
            - once
            - add
            type: string
          - type: 'null'
          description: An element's demand or weight on several rows counts `once`, or they `add` up, as order lines do.
        repeated_names:
          anyOf:
          - enum:
            - join
            - apart
            type: string
          - type: 'null'
          description: For rows of lists or a matrix that have the same name.
        fill_down:
          anyOf:
          - type: boolean
          - type: 'null'
          description: Whether an empty name repeats the one above it.
        delimiter:
          anyOf:
          - minLength: 1
            type: string
          - type: 'null'
          description: The character between cells, or `tab`.
        separator:
          anyOf:
          - minLength: 1
            type: string
          - type: 'null'
          description: What stands between the elements in a cell, or `space`.
        decimal:
          anyOf:
          - enum:
            - point
            - comma
            type: string
          - type: 'null'
          description: The decimal mark of the numbers.
        yes_marks:
          description: The marks that mean yes; `*` is any text.
          items:
            type: string
          type: array
        no_marks:
          description: Those that mean no; any other is then refused. By default, all others do.
          items:
            type: string
          type: array
        missing:
          description: Texts that stand for an empty cell, such as `NA`.
          items:
            type: string
          type: array
        instance:
          anyOf:
          - minLength: 1
            type: string
          - type: 'null'
          description: A kept instance's id or name. Send changes, or no file.
        name:
          anyOf:
          - maxLength: 255
            type: string
          - type: 'null'
          description: A label. By default the file's name.
        algorithm:
          description: '`auto` is the best choice; the others are for comparison.'
          enum:
          - auto
          - wfc
          - wfc-hc
          - wfc-hc-tabu
          - tabu
          - greedy
          - big-greedy
          - exact
          type: string
          x-default: auto
        time_limit:
          anyOf:
          - exclusiveMinimum: 0
            format: double
            type: number
          - type: 'null'
          description: Seconds of solving. Without it, `auto` stops when it stalls, after 10 s at most.
        deadline:
          anyOf:
          - exclusiveMinimum: 0
            format: double
            maximum: 1000000000
            type: number
          - type: 'null'
          description: Seconds from acceptance to the end of the job, waiting included.
        ttl:
          anyOf:
          - format: int64
            minimum: 1
            type: integer
          - type: 'null'
          description: Seconds that the ended job, or the unused instance, is kept.
        iterations:
          anyOf:
          - format: int64
            maximum: 1000000000000
            minimum: 0
            type: integer
          - type: 'null'
          description: A limit on work that repeats exactly.
        seed:
          description: Seeds every random choice.
          exclusiveMaximum: 9223372036854775808
          format: int64
          minimum: 0
          type: integer
          x-default: 0
        threads:
          description: Threads that `auto` searches with.
          format: int64
          maximum: 1024
          minimum: 1
          type: integer
          x-default: 1
        target_cost:
          anyOf:
          - format: double
            minimum: 0
            type: number
          - type: 'null'
          description: Stop at a cover this cheap.
        max_gap:
          anyOf:
          - format: double
            maximum: 1
            minimum: 0
            type: number
          - type: 'null'
          description: Stop once `gap` is at most this, such as 0.02.
        minimize:
          description: 'What to minimize, the most important first. Default: `cost`.'
          items:
            enum:
            - cost
            - size
            - extras
            - surplus
            - shortfall
            type: string
          type: array
        allocate:
          description: Say in `allocation` which set gives how much of which element.
          type: boolean
          x-default: false
        unicost:
          description: 'Ignore costs: find the fewest sets.'
          type: boolean
          x-default: false
        prune:
          description: Drop redundant sets. False gives the paper's algorithms as printed.
          type: boolean
          x-default: true
        required:
          anyOf:
          - items:
              anyOf:
              - format: int64
                type: integer
              - type: string
            type: array
          - type: 'null'
          description: Sets that must be in the cover. They add to a kept instance's, which only null lifts.
        forbidden:
          anyOf:
          - items:
              anyOf:
              - format: int64
                type: integer
              - type: string
            type: array
          - type: 'null'
          description: Sets that must not be in the cover. They add to a kept instance's, which only null lifts.
        initial:
          description: A cover to start from. It may be partial or stale.
          items:
            anyOf:
            - format: int64
              type: integer
            - type: string
          type: array
        skip_uncoverable:
          description: Cover what can be covered, and list the rest.
          type: boolean
          x-default: false
        cap_demands:
          description: Lower a demand that cannot be met to what the sets can give.
          type: boolean
          x-default: false
        min_coverage:
          anyOf:
          - format: double
            maximum: 1
            minimum: 0
            type: number
          - type: 'null'
          description: Cover at least this fraction of the elements, or of their weight.
        budget:
          anyOf:
          - format: double
            maximum: 1.0e+110
            minimum: 0
            type: number
          - type: 'null'
          description: Cover most elements for at most this cost. With `minimize`, only a cap.
        demand:
          anyOf:
          - format: double
            maximum: 1.0e+100
            minimum: 0
            type: number
          - type: 'null'
          description: What each element needs. Default 1.
        max_sets:
          anyOf:
          - format: int64
            maximum: 1000000000
            minimum: 0
            type: integer
          - type: 'null'
          description: At most this many sets, required ones included.
        copies:
          anyOf:
          - format: int64
            maximum: 1000000000
            minimum: 0
            type: integer
          - const: any
            type: string
          - type: 'null'
          description: 'How often each set may be chosen: a whole number, or `any`. Default 1.'
        disjoint:
          description: No element may get more than its demand.
          type: boolean
          x-default: false
        solutions:
          anyOf:
          - format: int64
            maximum: 1000
            minimum: 1
            type: integer
          - type: 'null'
          description: List up to this many answers, the best first.
        curve:
          anyOf:
          - format: int64
            maximum: 200
            minimum: 2
            type: integer
          - type: 'null'
          description: List up to this many points of coverage against cost.
        conflict_exponent:
          anyOf:
          - format: double
            maximum: 100
            minimum: 0.01
            type: number
          - type: 'null'
          description: The paper's c.
        entropy_exponent:
          anyOf:
          - format: double
            maximum: 100
            minimum: 0
            type: number
          - type: 'null'
          description: The paper's starting exp.
        temperature:
          anyOf:
          - format: double
            maximum: 1
            minimum: 0
            type: number
          - type: 'null'
          description: 'The paper''s T: the first relative step of exp.'
        cooling:
          anyOf:
          - exclusiveMinimum: 0
            format: double
            maximum: 1
            type: number
          - type: 'null'
          description: What T is multiplied by after each pass.
        step_size:
          anyOf:
          - format: int64
            maximum: 1000000000
            minimum: 1
            type: integer
          - type: 'null'
          description: 'The paper''s p: sets per step of big-greedy.'
        tabu_length:
          anyOf:
          - format: int64
            maximum: 1000000000
            minimum: 0
            type: integer
          - type: 'null'
          description: 'The paper''s t: steps that a move stays tabu.'
        webhook:
          anyOf:
          - maxLength: 2000
            type: string
          - type: 'null'
          description: A URL to tell when the job ends.
      title: Options
      type: object
    PatchDocument:
      additionalProperties: false
      description: 'Changes to a kept instance: objects merge, arrays replace, and null removes.'
      properties:
        sets:
          anyOf:
          - additionalProperties:
              anyOf:
              - items:
                  anyOf:
                  - format: int64
                    type: integer
                  - type: string
                type: array
              - additionalProperties:
                  anyOf:
                  - format: double
                    type: number
                  - type: 'null'
                type: object
              - type: 'null'
            type: object
          - items:
              anyOf:
              - items:
                  anyOf:
                  - format: int64
                    type: integer
                  - type: string
                type: array
              - additionalProperties:
                  anyOf:
                  - format: double
                    type: number
                  - type: 'null'
                type: object
            type: array
          - type: 'null'
          description: Each set's elements, or its amount of each. Sets go by name or by position.
        matrix:
          anyOf:
          - items:
              items:
                format: double
                type: number
              type: array
            type: array
          - type: 'null'
          description: 'In place of `sets`: a row for each set.'
        costs:
          anyOf:
          - additionalProperties:
              anyOf:
              - format: double
                type: number
              - type: 'null'
            type: object
          - items:
              format: double
              type: number
            type: array
          - type: 'null'
          description: In the shape of `sets`; 1 each if omitted.
        universe:
          anyOf:
          - items:
              anyOf:
              - format: int64
                type: integer
              - type: string
            type: array
          - additionalProperties:
              format: double
              type: number
            type: object
          - type: 'null'
          description: The elements to cover, or the demand of each; all that the sets hold if omitted.
        demands:
          anyOf:
          - additionalProperties:
              anyOf:
              - format: double
                type: number
              - type: 'null'
            type: object
          - type: 'null'
          description: What these elements need, in place of `demand`.
        weights:
          anyOf:
          - additionalProperties:
              anyOf:
              - format: double
                type: number
              - type: 'null'
            type: object
          - type: 'null'
          description: What each element counts for.
        limits:
          anyOf:
          - additionalProperties:
              anyOf:
              - format: double
                type: number
              - type: 'null'
            type: object
          - type: 'null'
          description: The most that these elements may get, in the universe or not.
        copies:
          anyOf:
          - additionalProperties:
              anyOf:
              - format: int64
                type: integer
              - const: any
                type: string
              - type: 'null'
            type: object
          - items:
              anyOf:
              - format: int64
                type: integer
              - const: any
                type: string
            type: array
          - type: 'null'
          description: How often these sets may be chosen.
        groups:
          anyOf:
          - items:
              $ref: '#/components/schemas/Group'
            type: array
          - type: 'null'
        absent:
          anyOf:
          - $ref: '#/components/schemas/Absent'
          - type: 'null'
        options:
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
        add:
          anyOf:
          - additionalProperties:
              additionalProperties:
                format: double
                type: number
              type: object
            type: object
          - type: 'null'
          description: What to add to each set's amounts, after the other changes. None may fall below 0.
      title: PatchDocument
      type: object
    Place:
      description: A cell, a row or a column of a table. Each part is null where it does not apply.
      properties:
        table:
          anyOf:
          - enum:
            - main
            - sets
            - elements
            type: string
          - type: 'null'
        row:
          anyOf:
          - format: int64
            type: integer
          - type: 'null'
          description: From 1, as in the file.
        column:
          anyOf:
          - format: int64
            type: integer
          - type: 'null'
          description: From 1, as in the file.
      title: Place
      type: object
    Places:
      properties:
        names:
          items:
            anyOf:
            - format: int64
              type: integer
            - type: string
          type: array
        x:
          description: Or the longitudes.
          items:
            format: double
            type: number
          type: array
        y:
          description: Or the latitudes.
          items:
            format: double
            type: number
          type: array
      required:
      - names
      - x
      - y
      title: Places
      type: object
    Points:
      description: Where the sets and the elements are.
      properties:
        on_globe:
          description: Whether these are degrees, and the radius km.
          type: boolean
        radius:
          format: double
          type: number
        sets:
          $ref: '#/components/schemas/Places'
        elements:
          $ref: '#/components/schemas/Places'
      required:
      - on_globe
      - radius
      - sets
      - elements
      title: Points
      type: object
    Problem:
      description: An RFC 9457 problem document.
      properties:
        type:
          type: string
          x-default: about:blank
        code:
          description: A stable word for its kind, such as `too_large` or `infeasible`.
          type: string
        title:
          type: string
        status:
          format: int64
          type: integer
        detail:
          description: The cause and the place.
          type: string
        cause:
          description: '`detail` for people: without its advice on options.'
          type: string
        place:
          anyOf:
          - $ref: '#/components/schemas/Place'
          - type: 'null'
          description: Where in a table the fault is.
        mend_with:
          description: The options that could mend it.
          items:
            type: string
          type: array
        choices:
          items:
            $ref: '#/components/schemas/Choice'
          type: array
        doubts:
          description: 'With `ambiguous`: everything that is in doubt, with its choices.'
          items:
            $ref: '#/components/schemas/Doubt'
          type: array
        table:
          anyOf:
          - $ref: '#/components/schemas/TableView'
          - type: 'null'
          description: For a table whose cells could be read.
        shortfalls:
          anyOf:
          - items:
              $ref: '#/components/schemas/Shortfall'
            type: array
          - type: 'null'
          description: 'With `infeasible` and `insufficient`: the first 1,000.'
      required:
      - title
      - status
      - detail
      title: Problem
      type: object
    Result:
      properties:
        size:
          format: int64
          type: integer
        cost:
          format: double
          type: number
        lower_bound:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: No answer costs less. Null unless the cost is the first aim.
        covered_bound:
          anyOf:
          - format: int64
            type: integer
          - type: 'null'
          description: 'Under a budget, without weights: no answer covers more elements.'
        gap:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: (value - bound) / value of the first objective that is not proven; under a budget, the share of the
            bound that is not covered.
        optimal:
          description: True only with a proof, of every objective.
          type: boolean
        objectives:
          anyOf:
          - items:
              $ref: '#/components/schemas/ObjectiveValue'
            type: array
          - type: 'null'
          description: The most important first. Null where the aim is to cover the most.
        covered:
          format: int64
          type: integer
        covered_weight:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: 'With weights: that of the covered elements.'
        share:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: The part of all elements, or of all weight, that is covered, from 0 to 1.
        covered_as_asked:
          anyOf:
          - format: int64
            type: integer
          - type: 'null'
          description: 'Where `cap_demands` lowered a demand: how many elements get the demand that was asked.'
        share_as_asked:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: 'Where `cap_demands` lowered a demand: `share` by the demands that were asked.'
        covered_weight_bound:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: 'Under a budget: no answer covers more weight.'
        solutions_proven:
          anyOf:
          - type: boolean
          - type: 'null'
          description: No answer outside `solutions` is better than its last.
        stop_reason:
          anyOf:
          - enum:
            - optimal
            - completed
            - stalled
            - time_limit
            - iterations
            - target_cost
            - max_gap
            - cancelled
            - deadline
            type: string
          - type: 'null'
          description: Null while the job runs.
        cover:
          items:
            anyOf:
            - format: int64
              type: integer
            - type: string
          type: array
        counts:
          anyOf:
          - items:
              format: int64
              type: integer
            type: array
          - type: 'null'
          description: 'With copies: how often each set of `cover` is chosen.'
        positions:
          anyOf:
          - items:
              format: int64
              type: integer
            type: array
          - type: 'null'
          description: The place of each among the instance's sets, from 0.
        uncovered:
          items:
            anyOf:
            - format: int64
              type: integer
            - type: string
          type: array
        history:
          items:
            $ref: '#/components/schemas/Step'
          type: array
        solutions:
          anyOf:
          - items:
              $ref: '#/components/schemas/Solution'
            type: array
          - type: 'null'
          description: 'With `solutions`: the best first.'
        curve:
          anyOf:
          - items:
              $ref: '#/components/schemas/CurvePoint'
            type: array
          - type: 'null'
          description: 'With `curve`: in rising cost.'
        shortfalls:
          anyOf:
          - items:
              $ref: '#/components/schemas/Shortfall'
            type: array
          - type: 'null'
          description: 'With `cap_demands`: the first 1,000 it lowered.'
        extras:
          anyOf:
          - items:
              anyOf:
              - format: int64
                type: integer
              - type: string
            type: array
          - type: 'null'
          description: 'With the objective `extras`: the first 1,000 elements outside the universe that are held.'
        allocation:
          anyOf:
          - items:
              $ref: '#/components/schemas/AllocationRow'
            type: array
          - type: 'null'
          description: 'With `allocate`: who gives what, set by set.'
      required:
      - size
      - cost
      - lower_bound
      - covered_bound
      - gap
      - optimal
      - covered
      - stop_reason
      - cover
      - uncovered
      - history
      title: Result
      type: object
    ResultSummary:
      properties:
        size:
          format: int64
          type: integer
        cost:
          format: double
          type: number
        lower_bound:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: No answer costs less. Null unless the cost is the first aim.
        covered_bound:
          anyOf:
          - format: int64
            type: integer
          - type: 'null'
          description: 'Under a budget, without weights: no answer covers more elements.'
        gap:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: (value - bound) / value of the first objective that is not proven; under a budget, the share of the
            bound that is not covered.
        optimal:
          description: True only with a proof, of every objective.
          type: boolean
        objectives:
          anyOf:
          - items:
              $ref: '#/components/schemas/ObjectiveValue'
            type: array
          - type: 'null'
          description: The most important first. Null where the aim is to cover the most.
        covered:
          format: int64
          type: integer
        covered_weight:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: 'With weights: that of the covered elements.'
        share:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: The part of all elements, or of all weight, that is covered, from 0 to 1.
        covered_as_asked:
          anyOf:
          - format: int64
            type: integer
          - type: 'null'
          description: 'Where `cap_demands` lowered a demand: how many elements get the demand that was asked.'
        share_as_asked:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: 'Where `cap_demands` lowered a demand: `share` by the demands that were asked.'
        covered_weight_bound:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: 'Under a budget: no answer covers more weight.'
        solutions_proven:
          anyOf:
          - type: boolean
          - type: 'null'
          description: No answer outside `solutions` is better than its last.
        stop_reason:
          anyOf:
          - enum:
            - optimal
            - completed
            - stalled
            - time_limit
            - iterations
            - target_cost
            - max_gap
            - cancelled
            - deadline
            type: string
          - type: 'null'
          description: Null while the job runs.
      required:
      - size
      - cost
      - lower_bound
      - covered_bound
      - gap
      - optimal
      - covered
      - stop_reason
      title: ResultSummary
      type: object
    RowsView:
      properties:
        header_row:
          anyOf:
          - format: int64
            type: integer
          - type: 'null'
        columns:
          description: Of a wide table, the first and the last ones.
          items:
            $ref: '#/components/schemas/ColumnView'
          type: array
        rows:
          description: The first ten and any `place`, with a text for each of `columns`.
          items:
            items:
              type: string
            type: array
          type: array
        row_numbers:
          description: Those of `rows`, from 1, as in the file.
          items:
            format: int64
            type: integer
          type: array
        width:
          description: How many columns it has, shown or not.
          format: int64
          type: integer
          x-default: 0
        sheets:
          description: Those of its workbook.
          items:
            type: string
          type: array
        sheet:
          anyOf:
          - type: string
          - type: 'null'
      required:
      - header_row
      - columns
      - rows
      - sheets
      - sheet
      title: RowsView
      type: object
    SampleSet:
      properties:
        set:
          anyOf:
          - format: int64
            type: integer
          - type: string
        cost:
          format: double
          type: number
        elements:
          description: The first ten.
          items:
            anyOf:
            - format: int64
              type: integer
            - type: string
          type: array
      required:
      - set
      - cost
      - elements
      title: SampleSet
      type: object
    SetNames:
      properties:
        sets:
          items:
            anyOf:
            - format: int64
              type: integer
            - type: string
          type: array
        total:
          description: How many match.
          format: int64
          type: integer
      required:
      - sets
      - total
      title: SetNames
      type: object
    Shortfall:
      description: A demand that all allowed sets together cannot meet, or more than one set has to give.
      properties:
        set:
          anyOf:
          - format: int64
            type: integer
          - type: string
          - type: 'null'
          description: With `insufficient`.
        element:
          anyOf:
          - format: int64
            type: integer
          - type: string
        demand:
          format: double
          type: number
        available:
          format: double
          type: number
      required:
      - element
      - demand
      - available
      title: Shortfall
      type: object
    Solution:
      properties:
        cover:
          items:
            anyOf:
            - format: int64
              type: integer
            - type: string
          type: array
        counts:
          anyOf:
          - items:
              format: int64
              type: integer
            type: array
          - type: 'null'
          description: 'With copies: how often each set of `cover` is chosen.'
        size:
          format: int64
          type: integer
        cost:
          format: double
          type: number
        covered:
          format: int64
          type: integer
        covered_weight:
          anyOf:
          - format: double
            type: number
          - type: 'null'
        share:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: The part of all elements, or of all weight, that is covered, from 0 to 1.
        covered_as_asked:
          anyOf:
          - format: int64
            type: integer
          - type: 'null'
          description: 'Where `cap_demands` lowered a demand: how many elements get the demand that was asked.'
        share_as_asked:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: 'Where `cap_demands` lowered a demand: `share` by the demands that were asked.'
      required:
      - cover
      - size
      - cost
      - covered
      - covered_weight
      title: Solution
      type: object
    Step:
      description: A cover that was better than all before it.
      properties:
        ms:
          format: double
          type: number
        cost:
          format: double
          type: number
        phase:
          type: string
        covered:
          format: int64
          type: integer
        covered_weight:
          anyOf:
          - format: double
            type: number
          - type: 'null'
        lower_bound:
          anyOf:
          - format: double
            type: number
          - type: 'null'
      required:
      - ms
      - cost
      - phase
      - covered
      - lower_bound
      title: Step
      type: object
    TableView:
      description: A table as it was read, or as far as it could be.
      properties:
        header_row:
          anyOf:
          - format: int64
            type: integer
          - type: 'null'
        columns:
          description: Of a wide table, the first and the last ones.
          items:
            $ref: '#/components/schemas/ColumnView'
          type: array
        rows:
          description: The first ten and any `place`, with a text for each of `columns`.
          items:
            items:
              type: string
            type: array
          type: array
        row_numbers:
          description: Those of `rows`, from 1, as in the file.
          items:
            format: int64
            type: integer
          type: array
        width:
          description: How many columns it has, shown or not.
          format: int64
          type: integer
          x-default: 0
        sheets:
          description: Those of its workbook.
          items:
            type: string
          type: array
        sheet:
          anyOf:
          - type: string
          - type: 'null'
        marks:
          description: Every text in a matrix's cells or the column of marks. Empty if there are over 24.
          items:
            type: string
          type: array
        options:
          additionalProperties: true
          description: The layout and these roles, as options.
          type: object
        said:
          additionalProperties: true
          description: The request's options, with `roles` turned into plain ones.
          type: object
          x-default: {}
        beside:
          additionalProperties:
            $ref: '#/components/schemas/RowsView'
          description: The tables of `sets` and of `elements`, if there are any.
          type: object
      required:
      - header_row
      - columns
      - rows
      - sheets
      - sheet
      - options
      - beside
      title: TableView
      type: object
    Timings:
      properties:
        parse_ms:
          format: double
          type: number
        queue_ms:
          anyOf:
          - format: double
            type: number
          - type: 'null'
        solve_ms:
          anyOf:
          - format: double
            type: number
          - type: 'null'
        total_ms:
          anyOf:
          - format: double
            type: number
          - type: 'null'
      required:
      - parse_ms
      title: Timings
      type: object
    Validation:
      properties:
        format:
          type: string
        elements:
          format: int64
          type: integer
        sets:
          format: int64
          type: integer
        entries:
          format: int64
          type: integer
        weighted:
          description: Whether any set costs other than 1.
          type: boolean
        notes:
          description: How the input was read, wherever a choice was made.
          items:
            type: string
          type: array
        sample:
          description: The first five sets, as they were read.
          items:
            $ref: '#/components/schemas/SampleSet'
          type: array
        doubts:
          description: Empty for a clean file.
          items:
            $ref: '#/components/schemas/Doubt'
          type: array
        has:
          description: Which of amounts, weights, demands, limits, copies, groups and points it holds.
          items:
            type: string
          type: array
        unused_numbers:
          description: Columns that `weight_column` could name.
          items:
            type: string
          type: array
        total_weight:
          anyOf:
          - format: double
            type: number
          - type: 'null'
          description: With weights, their sum.
        tables:
          description: Which of the files `sets` and `elements` came with it.
          items:
            type: string
          type: array
        reading:
          additionalProperties: true
          description: Options that give this instance from this file, without guessing.
          type: object
          x-default: {}
        table:
          anyOf:
          - $ref: '#/components/schemas/TableView'
          - type: 'null'
          description: Null where no file is a table.
      required:
      - format
      - elements
      - sets
      - entries
      - weighted
      - notes
      - table
      title: Validation
      type: object
    ProblemCode:
      type: string
      description: What `code` may be in a problem. A later release may add more.
      enum:
      - bad_request
      - unreadable
      - unauthorized
      - forbidden
      - not_found
      - method_not_allowed
      - body_timeout
      - idempotency_conflict
      - insufficient
      - version_mismatch
      - too_large
      - url_too_long
      - ambiguous
      - infeasible
      - invalid
      - no_cover_found
      - busy
      - queue_full
      - store_full
      - internal
      - misconfigured
      - unavailable
      - deadline_passed
  responses:
    Problem400:
      description: 'The file cannot be read. Codes: `bad_request`, `unreadable`.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem401:
      description: 'The key is missing or unknown. Codes: `unauthorized`.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
      headers:
        WWW-Authenticate:
          schema:
            type: string
          required: true
    Problem403:
      description: 'The key may only ask; or a service without keys was called from another origin, or not as localhost. Codes:
        `forbidden`.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem404:
      description: 'The job or instance is unknown or has expired, or lacks what is asked for. Codes: `not_found`.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem408:
      description: 'The body fell silent before its end. Codes: `body_timeout`.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem409:
      description: 'The Idempotency-Key was used for another request, or `add` would take an amount below 0. Codes: `idempotency_conflict`,
        `insufficient`.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem412:
      description: 'The instance''s version is not what If-Match or If-None-Match asks for. Codes: `version_mismatch`.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem413:
      description: 'The request is above a size limit. Codes: `too_large`.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem414:
      description: 'The URL is too long. Send long lists of sets in the body. Codes: `url_too_long`.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem422:
      description: 'The instance or an option is invalid, or the question has no answer. Codes: `ambiguous`, `infeasible`,
        `invalid`, `no_cover_found`.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem429:
      description: 'The queue or the store is full. Codes: `busy`, `queue_full`, `store_full`.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
      headers:
        Retry-After:
          schema:
            type: string
          required: true
    Problem503:
      description: 'The store is unavailable, the file could not be read for now, or no worker listens. Codes: `unavailable`.'
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
      headers:
        Retry-After:
          schema:
            type: string
          required: true
  securitySchemes:
    key:
      type: http
      scheme: bearer
      description: One of SETCOVER_API_KEYS or _ASK_KEYS, if any are set.
