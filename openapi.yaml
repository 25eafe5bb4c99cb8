openapi: 3.1.0
info:
  title: setcover
  version: 1.0.0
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
        description: 'Hold the reply until the job ends, for this many seconds. Default: 0.'
        schema:
          maximum: 60
          minimum: 0
          type: number
        example: 10
      - name: format
        in: query
        description: The file's format. Detected when omitted.
        schema:
          enum:
          - json
          - orlib
          - rail
          - steiner
          - hgr
          - csv
          - tsv
          - xlsx
          type: string
      - name: layout
        in: query
        description: 'Tables: the layout. Detected when omitted.'
        schema:
          enum:
          - pairs
          - lists
          - matrix
          type: string
      - name: transpose
        in: query
        description: 'Tables: swap sets and elements. Default: false.'
        schema:
          type: boolean
      - name: header
        in: query
        description: 'Tables: whether the first row is a header.'
        schema:
          type: boolean
      - name: sheet
        in: query
        description: 'xlsx: the worksheet, by name or by number from 1.'
        schema:
          type: string
      - name: set_column
        in: query
        description: 'Tables: the column of sets, by header or by number from 1.'
        schema:
          type: string
      - name: element_column
        in: query
        description: 'Pairs and lists: the column of elements.'
        schema:
          type: string
      - name: cost_column
        in: query
        description: 'Tables: the column of costs, or `none`.'
        schema:
          type: string
      - name: delimiter
        in: query
        description: 'csv: the character between cells, or `tab`.'
        schema:
          minLength: 1
          type: string
      - name: separator
        in: query
        description: 'Lists: what stands between elements, or `space`.'
        schema:
          minLength: 1
          type: string
      - name: decimal
        in: query
        description: 'Tables: the decimal mark of the costs.'
        schema:
          enum:
          - point
          - comma
          type: string
      - name: encoding
        in: query
        description: The text encoding, such as `cp1251`. Detected when omitted.
        schema:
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
          gt: 0
          type: number
      - name: iterations
        in: query
        description: A limit on work that repeats exactly.
        schema:
          ge: 0
          le: 1000000000000
          type: integer
      - name: seed
        in: query
        description: 'Seeds every random choice. Default: 0.'
        schema:
          exclusiveMaximum: 9223372036854775808
          minimum: 0
          type: integer
      - name: target_cost
        in: query
        description: Stop at a cover this cheap.
        schema:
          ge: 0
          type: number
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
        description: Sets that must be in the cover.
        schema:
          items:
            type: string
          type: array
      - name: forbidden
        in: query
        description: Sets that must not be in the cover.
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
      - name: min_coverage
        in: query
        description: Cover at least this fraction of the elements.
        schema:
          ge: 0
          le: 1
          type: number
      - name: budget
        in: query
        description: Cover most elements for at most this cost.
        schema:
          ge: 0
          le: 1.0e+100
          type: number
      - name: conflict_exponent
        in: query
        description: The paper's c.
        schema:
          ge: 0.01
          le: 100
          type: number
      - name: entropy_exponent
        in: query
        description: The paper's starting exp.
        schema:
          ge: 0
          le: 100
          type: number
      - name: temperature
        in: query
        description: 'The paper''s T: the first relative step of exp.'
        schema:
          ge: 0
          le: 1
          type: number
      - name: cooling
        in: query
        description: What T is multiplied by after each pass.
        schema:
          gt: 0
          le: 1
          type: number
      - name: step_size
        in: query
        description: 'The paper''s p: sets per step of big-greedy.'
        schema:
          ge: 1
          le: 1000000000
          type: integer
      - name: tabu_length
        in: query
        description: 'The paper''s t: steps that a move stays tabu.'
        schema:
          ge: 0
          le: 1000000000
          type: integer
      - name: webhook
        in: query
        description: A URL to tell when the job ends.
        schema:
          maxLength: 2000
          type: string
      - name: Idempotency-Key
        in: header
        description: Requests with one key make one job.
        schema:
          type: string
          maxLength: 255
      requestBody:
        description: JSON, or a file in any format, plain or gzipped. In a form, options may be fields too.
        required: true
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
      - name: limit
        in: query
        description: 'Jobs on a page. Default: 50.'
        schema:
          maximum: 1000
          minimum: 1
          type: integer
      - name: cursor
        in: query
        description: The `next` of the page before.
        schema:
          pattern: ^[0-9]{1,18}$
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
        description: 'Hold the reply until the job ends, for this many seconds. Default: 0.'
        schema:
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
      responses:
        '204':
          description: It is gone.
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '404':
          $ref: '#/components/responses/Problem404'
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
      responses:
        '200':
          description: A row for each set.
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
      - name: offset
        in: query
        description: 'Sets to skip. Default: 0.'
        schema:
          maximum: 1000000000
          minimum: 0
          type: integer
      - name: limit
        in: query
        description: 'Sets on a page. Default: 100.'
        schema:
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
          - json
          - orlib
          - rail
          - steiner
          - hgr
          - csv
          - tsv
          - xlsx
          type: string
      - name: layout
        in: query
        description: 'Tables: the layout. Detected when omitted.'
        schema:
          enum:
          - pairs
          - lists
          - matrix
          type: string
      - name: transpose
        in: query
        description: 'Tables: swap sets and elements. Default: false.'
        schema:
          type: boolean
      - name: header
        in: query
        description: 'Tables: whether the first row is a header.'
        schema:
          type: boolean
      - name: sheet
        in: query
        description: 'xlsx: the worksheet, by name or by number from 1.'
        schema:
          type: string
      - name: set_column
        in: query
        description: 'Tables: the column of sets, by header or by number from 1.'
        schema:
          type: string
      - name: element_column
        in: query
        description: 'Pairs and lists: the column of elements.'
        schema:
          type: string
      - name: cost_column
        in: query
        description: 'Tables: the column of costs, or `none`.'
        schema:
          type: string
      - name: delimiter
        in: query
        description: 'csv: the character between cells, or `tab`.'
        schema:
          minLength: 1
          type: string
      - name: separator
        in: query
        description: 'Lists: what stands between elements, or `space`.'
        schema:
          minLength: 1
          type: string
      - name: decimal
        in: query
        description: 'Tables: the decimal mark of the costs.'
        schema:
          enum:
          - point
          - comma
          type: string
      - name: encoding
        in: query
        description: The text encoding, such as `cp1251`. Detected when omitted.
        schema:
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
          gt: 0
          type: number
      - name: iterations
        in: query
        description: A limit on work that repeats exactly.
        schema:
          ge: 0
          le: 1000000000000
          type: integer
      - name: seed
        in: query
        description: 'Seeds every random choice. Default: 0.'
        schema:
          exclusiveMaximum: 9223372036854775808
          minimum: 0
          type: integer
      - name: target_cost
        in: query
        description: Stop at a cover this cheap.
        schema:
          ge: 0
          type: number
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
        description: Sets that must be in the cover.
        schema:
          items:
            type: string
          type: array
      - name: forbidden
        in: query
        description: Sets that must not be in the cover.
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
      - name: min_coverage
        in: query
        description: Cover at least this fraction of the elements.
        schema:
          ge: 0
          le: 1
          type: number
      - name: budget
        in: query
        description: Cover most elements for at most this cost.
        schema:
          ge: 0
          le: 1.0e+100
          type: number
      - name: conflict_exponent
        in: query
        description: The paper's c.
        schema:
          ge: 0.01
          le: 100
          type: number
      - name: entropy_exponent
        in: query
        description: The paper's starting exp.
        schema:
          ge: 0
          le: 100
          type: number
      - name: temperature
        in: query
        description: 'The paper''s T: the first relative step of exp.'
        schema:
          ge: 0
          le: 1
          type: number
      - name: cooling
        in: query
        description: What T is multiplied by after each pass.
        schema:
          gt: 0
          le: 1
          type: number
      - name: step_size
        in: query
        description: 'The paper''s p: sets per step of big-greedy.'
        schema:
          ge: 1
          le: 1000000000
          type: integer
      - name: tabu_length
        in: query
        description: 'The paper''s t: steps that a move stays tabu.'
        schema:
          ge: 0
          le: 1000000000
          type: integer
      - name: webhook
        in: query
        description: A URL to tell when the job ends.
        schema:
          maxLength: 2000
          type: string
      requestBody:
        description: JSON, or a file in any format, plain or gzipped. In a form, options may be fields too.
        required: true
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
              required:
              - file
      responses:
        '200':
          description: How it was read.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InstanceSummary'
        '400':
          $ref: '#/components/responses/Problem400'
        '401':
          $ref: '#/components/responses/Problem401'
        '403':
          $ref: '#/components/responses/Problem403'
        '413':
          $ref: '#/components/responses/Problem413'
        '414':
          $ref: '#/components/responses/Problem414'
        '422':
          $ref: '#/components/responses/Problem422'
        '429':
          $ref: '#/components/responses/Problem429'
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
      summary: Does the store answer, and a warm worker listen?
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
components:
  schemas:
    ChosenSet:
      properties:
        set:
          anyOf:
          - type: integer
          - type: string
        cost:
          type: number
        covers:
          description: How many elements it covers.
          type: integer
        only_covers:
          description: How many of them no other chosen set covers.
          type: integer
        elements:
          description: The first 100 that it covers.
          items:
            anyOf:
            - type: integer
            - type: string
          type: array
        only_elements:
          description: The first 100 that only it covers.
          items:
            anyOf:
            - type: integer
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
          type: integer
      required:
      - sets
      - total
      title: ChosenSets
      type: object
    Health:
      properties:
        status:
          const: ok
          default: ok
          type: string
      title: Health
      type: object
    InstanceDocument:
      additionalProperties: false
      description: An instance as JSON. `1` and `"1"` are different elements.
      properties:
        sets:
          anyOf:
          - additionalProperties:
              items:
                anyOf:
                - type: integer
                - type: string
              type: array
            type: object
          - items:
              items:
                anyOf:
                - type: integer
                - type: string
              type: array
            type: array
          description: Each set's elements, by name or by position.
        costs:
          anyOf:
          - additionalProperties:
              type: number
            type: object
          - items:
              type: number
            type: array
          - type: 'null'
          description: In the shape of `sets`; 1 each if omitted.
        universe:
          anyOf:
          - items:
              anyOf:
              - type: integer
              - type: string
            type: array
          - type: 'null'
          description: The elements to cover; all that the sets hold if omitted.
        options:
          anyOf:
          - $ref: '#/components/schemas/Options'
          - type: 'null'
      required:
      - sets
      title: InstanceDocument
      type: object
    InstanceSummary:
      properties:
        format:
          type: string
        elements:
          type: integer
        sets:
          type: integer
        entries:
          type: integer
        weighted:
          description: Whether any set costs other than 1.
          type: boolean
        notes:
          description: How the input was read, wherever a choice was made.
          items:
            type: string
          type: array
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
      description: A job without its cover.
      properties:
        id:
          type: string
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
    Options:
      additionalProperties: false
      description: How to read the file, what to ask, and how to solve it.
      properties:
        format:
          anyOf:
          - enum:
            - json
            - orlib
            - rail
            - steiner
            - hgr
            - csv
            - tsv
            - xlsx
            type: string
          - type: 'null'
          description: The file's format. Detected when omitted.
        layout:
          anyOf:
          - enum:
            - pairs
            - lists
            - matrix
            type: string
          - type: 'null'
          description: 'Tables: the layout. Detected when omitted.'
        transpose:
          default: false
          description: 'Tables: swap sets and elements.'
          type: boolean
        header:
          anyOf:
          - type: boolean
          - type: 'null'
          description: 'Tables: whether the first row is a header.'
        sheet:
          anyOf:
          - type: string
          - type: 'null'
          description: 'xlsx: the worksheet, by name or by number from 1.'
        set_column:
          anyOf:
          - type: string
          - type: 'null'
          description: 'Tables: the column of sets, by header or by number from 1.'
        element_column:
          anyOf:
          - type: string
          - type: 'null'
          description: 'Pairs and lists: the column of elements.'
        cost_column:
          anyOf:
          - type: string
          - type: 'null'
          description: 'Tables: the column of costs, or `none`.'
        delimiter:
          anyOf:
          - minLength: 1
            type: string
          - type: 'null'
          description: 'csv: the character between cells, or `tab`.'
        separator:
          anyOf:
          - minLength: 1
            type: string
          - type: 'null'
          description: 'Lists: what stands between elements, or `space`.'
        decimal:
          anyOf:
          - enum:
            - point
            - comma
            type: string
          - type: 'null'
          description: 'Tables: the decimal mark of the costs.'
        encoding:
          anyOf:
          - type: string
          - type: 'null'
          description: The text encoding, such as `cp1251`. Detected when omitted.
        algorithm:
          default: auto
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
        time_limit:
          anyOf:
          - gt: 0
            type: number
          - type: 'null'
          description: Seconds of solving. Without it, `auto` stops when it stalls, after 10 s at most.
        iterations:
          anyOf:
          - ge: 0
            le: 1000000000000
            type: integer
          - type: 'null'
          description: A limit on work that repeats exactly.
        seed:
          default: 0
          description: Seeds every random choice.
          exclusiveMaximum: 9223372036854775808
          minimum: 0
          type: integer
        target_cost:
          anyOf:
          - ge: 0
            type: number
          - type: 'null'
          description: Stop at a cover this cheap.
        unicost:
          default: false
          description: 'Ignore costs: find the fewest sets.'
          type: boolean
        prune:
          default: true
          description: Drop redundant sets. False gives the paper's algorithms as printed.
          type: boolean
        required:
          description: Sets that must be in the cover.
          items:
            anyOf:
            - type: integer
            - type: string
          type: array
        forbidden:
          description: Sets that must not be in the cover.
          items:
            anyOf:
            - type: integer
            - type: string
          type: array
        initial:
          description: A cover to start from. It may be partial or stale.
          items:
            anyOf:
            - type: integer
            - type: string
          type: array
        skip_uncoverable:
          default: false
          description: Cover what can be covered, and list the rest.
          type: boolean
        min_coverage:
          anyOf:
          - ge: 0
            le: 1
            type: number
          - type: 'null'
          description: Cover at least this fraction of the elements.
        budget:
          anyOf:
          - ge: 0
            le: 1.0e+100
            type: number
          - type: 'null'
          description: Cover most elements for at most this cost.
        conflict_exponent:
          anyOf:
          - ge: 0.01
            le: 100
            type: number
          - type: 'null'
          description: The paper's c.
        entropy_exponent:
          anyOf:
          - ge: 0
            le: 100
            type: number
          - type: 'null'
          description: The paper's starting exp.
        temperature:
          anyOf:
          - ge: 0
            le: 1
            type: number
          - type: 'null'
          description: 'The paper''s T: the first relative step of exp.'
        cooling:
          anyOf:
          - gt: 0
            le: 1
            type: number
          - type: 'null'
          description: What T is multiplied by after each pass.
        step_size:
          anyOf:
          - ge: 1
            le: 1000000000
            type: integer
          - type: 'null'
          description: 'The paper''s p: sets per step of big-greedy.'
        tabu_length:
          anyOf:
          - ge: 0
            le: 1000000000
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
    Problem:
      description: An RFC 9457 problem document.
      properties:
        type:
          default: about:blank
          type: string
        title:
          type: string
        status:
          type: integer
        detail:
          description: The cause and the place.
          type: string
      required:
      - title
      - status
      - detail
      title: Problem
      type: object
    Result:
      properties:
        size:
          type: integer
        cost:
          type: number
        lower_bound:
          anyOf:
          - type: number
          - type: 'null'
          description: No answer costs less. Null under a budget.
        covered_bound:
          anyOf:
          - type: integer
          - type: 'null'
          description: 'Under a budget: no answer covers more elements.'
        gap:
          anyOf:
          - type: number
          - type: 'null'
          description: (cost - lower_bound) / cost; under a budget, (covered_bound - covered) / covered_bound.
        optimal:
          description: True only with a proof.
          type: boolean
        covered:
          type: integer
        stop_reason:
          anyOf:
          - enum:
            - optimal
            - completed
            - stalled
            - time_limit
            - iterations
            - target_cost
            - cancelled
            type: string
          - type: 'null'
          description: Null while the job runs.
        cover:
          items:
            anyOf:
            - type: integer
            - type: string
          type: array
        uncovered:
          items:
            anyOf:
            - type: integer
            - type: string
          type: array
        history:
          items:
            $ref: '#/components/schemas/Step'
          type: array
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
          type: integer
        cost:
          type: number
        lower_bound:
          anyOf:
          - type: number
          - type: 'null'
          description: No answer costs less. Null under a budget.
        covered_bound:
          anyOf:
          - type: integer
          - type: 'null'
          description: 'Under a budget: no answer covers more elements.'
        gap:
          anyOf:
          - type: number
          - type: 'null'
          description: (cost - lower_bound) / cost; under a budget, (covered_bound - covered) / covered_bound.
        optimal:
          description: True only with a proof.
          type: boolean
        covered:
          type: integer
        stop_reason:
          anyOf:
          - enum:
            - optimal
            - completed
            - stalled
            - time_limit
            - iterations
            - target_cost
            - cancelled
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
    Step:
      description: A cover that was better than all before it.
      properties:
        ms:
          type: number
        cost:
          type: number
        phase:
          type: string
        covered:
          type: integer
        lower_bound:
          anyOf:
          - type: number
          - type: 'null'
      required:
      - ms
      - cost
      - phase
      - covered
      - lower_bound
      title: Step
      type: object
    Timings:
      properties:
        parse_ms:
          type: number
        queue_ms:
          anyOf:
          - type: number
          - type: 'null'
        solve_ms:
          anyOf:
          - type: number
          - type: 'null'
        total_ms:
          anyOf:
          - type: number
          - type: 'null'
      required:
      - parse_ms
      title: Timings
      type: object
  responses:
    Problem400:
      description: The file cannot be read.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem401:
      description: The key is missing or unknown.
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
      description: A page of another origin called a service without keys.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem404:
      description: The job is unknown or has expired, or has no cover.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem409:
      description: The Idempotency-Key was used for another request.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem413:
      description: The request is above a size limit.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem414:
      description: The URL is too long. Send long lists of sets in the body.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem422:
      description: The instance or an option is invalid, or an element cannot be covered.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
    Problem429:
      description: The queue or the store is full.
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
      description: The store is unavailable, or no worker listens.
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
      description: One of SETCOVER_API_KEYS, if any are set.
