-- A job's life: queued, running, and exactly one final state.

local function set_status(status)
  local owner, old = get('owner'), get('status')
  local index = 'setcover:jobs:' .. owner
  for _, lane in pairs(LANES) do leave(lane, owner) end
  if old then redis.call('ZREM', index .. ':' .. old, id) end
  if status == 'queued' then join(MAIN) else redis.call('ZADD', index .. ':' .. status, get('position'), id) end
  redis.call('ZREM', LEASES, id)
  set('status', status)
end

-- Takes the job out of every index. The owner is not known if the record has gone missing.
local function unlist(owner)
  for _, lane in pairs(LANES) do leave(lane, owner) end
  redis.call('ZREM', LEASES, id)
  redis.call('ZREM', WEBHOOKS, id)
  redis.call('ZREM', DEADLINES, id)
  discount(id)
  if not owner then return end
  redis.call('ZREM', 'setcover:jobs:' .. owner, id)
  for _, status in ipairs(STATUSES) do redis.call('ZREM', 'setcover:jobs:' .. owner .. ':' .. status, id) end
  redis.call('ZREM', EXPIRY, owner .. ':' .. id)
end

local function job_bytes()
  local long = {'shared', 'kept', 'options', 'summary', 'progress', 'chosen', 'others', 'error'}
  local questions, answers = unpack(redis.call('HMGET', 'setcover:job:' .. id, 'question_bytes', 'answer_bytes'))
  return bytes_in('setcover:job:' .. id, unpack(long)) + (questions or 0) + (answers or 0)
end

local function count_questions(outcome, number)
  if number > 0 then redis.call('HINCRBY', METRICS, 'questions:' .. outcome, whole(number)) end
end

local function unanswered() return (get('batch') or 1) - (get('reached') or 0) end

-- Where channels are not allowed, waiting clients poll.
local function announce_end()
  if redis.acl_check_cmd('PUBLISH', 'setcover:ended', id) then redis.call('PUBLISH', 'setcover:ended', id) end
end

local function close(status, ...)
  local job, ttl = 'setcover:job:' .. id, tonumber(get('ttl'))
  -- The questions that a batch has not reached by its deadline still give their names to their errors.
  if not get('overdue') or not get('batch') then
    for chunk = 0, (get('chunks') or 0) - 1 do forget_fields('questions:' .. chunk) end
    forget_fields('shared', 'question_bytes')
  end
  redis.call('ZREM', DEADLINES, id)
  set('finished_at', exact(now), 'expires_at', exact(now + 1000 * ttl), ...)
  set_status(status)
  release_snapshots()
  account(id, get('owner'), job_bytes(), 0)
  to_the_back(MAIN, get('owner'))
  redis.call('EXPIRE', job, ttl)
  if get('idempotency') then redis.call('EXPIRE', get('idempotency'), ttl) end
  if get('webhook') then redis.call('ZADD', WEBHOOKS, exact(now), id) end
  redis.call('ZADD', EXPIRY, exact(now + 1000 * ttl), get('owner') .. ':' .. id)
  redis.call('HINCRBY', METRICS, status, 1)
  announce_end()
end

local QUICK_TRY = '0'  -- The number of an attempt in the quick lane, during which the job stays queued.

local function is_current(attempt) return is_open(get('status')) and get('attempts') == attempt end

local function begin_attempt(started_at)
  if not get('started_at') then
    set('started_at', exact(started_at))
    observe('wait', started_at - get('created_at'))
  end
  return count('attempts')
end

local function ms_to_deadline() return get('deadline_ms') and get('created_at') + get('deadline_ms') - now end

local function hold(lease)
  if get('status') == 'queued' then set_status('running') end
  redis.call('ZADD', LEASES, exact(now + lease), id)
end

function operations.check_capacity(owner, most_queued, most_bytes, wanted)
  local is_full = redis.call('SCARD', MAIN.jobs) >= tonumber(most_queued)
  if is_full and redis.call('ZCARD', line(MAIN, owner)) >= SMALL_SHARE * most_queued then return 'queue' end
  return lack_of_memory(owner, most_bytes, tonumber(wanted))
end

-- `request` is a JSON object, and the other arguments are the record's fields.
function operations.submit(request, ...)
  request = cjson.decode(request)
  local owner = request.owner
  local earlier = request.key ~= '' and redis.call('GET', request.key)
  local earlier_fingerprint = earlier and redis.call('HGET', 'setcover:job:' .. earlier, 'fingerprint')
  if earlier_fingerprint then return {earlier_fingerprint == request.fingerprint and 'repeated' or 'conflict', earlier} end
  local refusal = operations.check_capacity(owner, request.most_queued, request.most_bytes, request.bytes + request.reserved)
  if refusal then return {refusal, id} end
  local snapshots = {}
  for _, version in ipairs(request.versions) do
    if not has_version(unpack(version)) then return {'stale', id} end
    table.insert(snapshots, version[1])
  end

  local position = append('setcover:jobs:' .. owner, id)
  set('owner', owner, 'position', position, 'created_at', exact(now), 'attempts', 0, 'deaths', 0, 'status', 'queued', ...)
  if request.key ~= '' then
    set('idempotency', request.key, 'fingerprint', request.fingerprint)
    redis.call('SET', request.key, id)
  end
  if #snapshots > 0 then set('kept', table.concat(snapshots, ' ')) end
  for _, snapshot in ipairs(snapshots) do redis.call('SADD', users_key(snapshot), id) end
  for _, instance in ipairs(request.instances) do renew(instance) end
  if get('deadline_ms') then redis.call('ZADD', DEADLINES, exact(now + get('deadline_ms')), id) end
  join(MAIN)
  offer_to_quick_lane()
  account(id, owner, RECORD_BYTES + request.bytes, request.reserved)
  redis.call('HINCRBY', METRICS, 'submitted', 1)
  return {'accepted', id}
end

local SMALL_BYTES = 65536  -- Copying more than this through a script takes longer than a second call.

-- The arguments are fields that a worker needs. They come along if they are small.
local function assignment(attempt, ...)
  local job = 'setcover:job:' .. id
  local is_small = tonumber((sizes_of(id))) < SMALL_BYTES
  local origin = redis.call('HMGET', job, 'created_at', 'request_id', 'traceparent')
  return {id, attempt, ms_to_deadline(), is_small and redis.call('HMGET', job, ...), unpack(origin)}
end

function operations.claim(lease, ...)
  if not draw(MAIN) then return false end
  hold(lease)
  return assignment(begin_attempt(now), ...)
end

function operations.claim_quickly(_, ...) return draw(QUICK) and assignment(tonumber(QUICK_TRY), ...) end

-- Whether `wanted` bytes fit into what is reserved for the current job.
-- More is reserved only if a new job could have it, and `spare` bytes besides.
local function can_reserve(most_bytes, wanted, spare)
  local reserved = tonumber((select(2, sizes_of(id))))
  if wanted <= reserved then return true end
  if lack_of_memory(get('owner'), most_bytes, wanted - reserved + spare) then return false end
  account(id, get('owner'), job_bytes(), wanted)
  return true
end

local OUTCOMES = {o = 'optimal', u = 'unproven', n = 'no_answer', r = 'refused', l = 'late', e = 'error'}

-- An answer starts with the letter of its outcome. It is written once, so a worker may safely send it again.
-- Returns the bytes of the answers that are new.
local function write_fields(values)
  local job = 'setcover:job:' .. id
  local outcomes = {}
  local bytes = 0
  for place = 1, #values, 2 do
    local name, value = values[place], values[place + 1]
    if name:sub(1, 7) ~= 'answer:' then
      set(name, value)
    elseif redis.call('HSETNX', job, name, value) == 1 then
      local outcome = OUTCOMES[value:sub(1, 1)]
      outcomes[outcome] = (outcomes[outcome] or 0) + 1
      bytes = bytes + #value
    end
  end
  for outcome, number in pairs(outcomes) do
    count_questions(outcome, number)
    redis.call('HINCRBY', job, 'reached', number)
    if outcome ~= 'optimal' and outcome ~= 'unproven' then redis.call('HINCRBY', job, 'failed', number) end
  end
  if bytes > 0 then redis.call('HINCRBY', job, 'answer_bytes', bytes) end
  return bytes
end

local function finish(attempt, status, solve_ms)
  local has_lost_cancel = status == 'cancelled' and not get('cancel')
  local has_lost_answers = status == 'succeeded' and unanswered() > 0
  if has_lost_cancel or has_lost_answers then  -- In a failover, before anybody was told. The next attempt goes on.
    set_status('queued')
    return 'gone'
  end
  if attempt == QUICK_TRY then begin_attempt(math.max(now - solve_ms, get('created_at'))) end
  if status == 'failed' then count_questions('error', unanswered()) end
  observe('solve', tonumber(solve_ms))
  set('solve_ms', solve_ms)
  close(get('cancel') and 'cancelled' or status)
  return 'ended'
end

function operations.reserve(attempt, most_bytes, wanted, spare)
  if not is_current(attempt) then return 'gone' end
  return can_reserve(most_bytes, tonumber(wanted), tonumber(spare)) and 'go on' or 'store full'
end

-- All that an attempt writes. `step` is what follows: 'go on', 'hand back', 'pause', or the status to end with.
function operations.write(attempt, most_bytes, wanted, spare, lease, step, solve_ms, ...)
  local verdict = operations.reserve(attempt, most_bytes, wanted, spare)
  if verdict ~= 'go on' then return verdict end
  local answer_bytes = write_fields({...})
  if step ~= 'go on' and step ~= 'hand back' and step ~= 'pause' then return finish(attempt, step, solve_ms) end

  if answer_bytes > 0 then account(id, get('owner'), job_bytes(), select(2, sizes_of(id)) - answer_bytes) end
  if attempt == QUICK_TRY then
    if step == 'pause' then join(QUICK) end
    return redis.call('SCARD', QUICK.jobs) > 0 and 'others wait' or 'go on'
  elseif step == 'go on' then
    hold(lease)  -- Also for a job that was taken for dead, while nobody else has started.
  elseif get('cancel') then
    close('cancelled')
  else
    set_status('queued')
  end
  return get('cancel') and 'cancel' or 'go on'
end

-- What a request with this idempotency key was, if there was one: 'repeated' or 'conflict'.
local function earlier_request(key, fingerprint)
  local earlier = key ~= '' and redis.call('GET', key)
  return earlier and (earlier:match('%S+') == fingerprint and 'repeated' or 'conflict')
end

local function cancel()
  if get('status') == 'running' and (tonumber(redis.call('ZSCORE', LEASES, id)) or 0) > now then
    set('cancel', 1)
  elseif is_open(get('status')) then
    close('cancelled')
  end
end

local function delete()
  if get('idempotency') then redis.call('DEL', get('idempotency')) end
  release_snapshots()
  unlist(get('owner'))
  redis.call('DEL', 'setcover:job:' .. id)
  announce_end()
end

-- `action` is 'cancel' or 'delete'.
function operations.stop(action, owner, key, fingerprint, key_seconds)
  local earlier = earlier_request(key, fingerprint)
  if earlier then return earlier end
  if get('owner') ~= owner then return 'unknown' end
  if action == 'cancel' then cancel() else delete() end
  if key ~= '' then redis.call('SET', key, fingerprint .. ' stopped 0 ' .. id, 'EX', key_seconds) end
  return 'done'
end

function operations.forget(owner) if not get('status') then unlist(owner) end end
