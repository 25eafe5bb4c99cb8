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
  local long = {'instance', 'changes', 'questions', 'kept', 'options', 'summary', 'cover', 'chosen', 'others', 'error'}
  return bytes_in('setcover:job:' .. id, unpack(long)) + (get('answer_bytes') or 0)
end

-- Where channels are not allowed, waiting clients poll.
local function announce_end()
  if redis.acl_check_cmd('PUBLISH', 'setcover:ended', id) then redis.call('PUBLISH', 'setcover:ended', id) end
end

local function close(status, ...)
  local job, ttl = 'setcover:job:' .. id, tonumber(get('ttl'))
  redis.call('HDEL', job, 'instance', 'changes')
  -- The questions that a batch has not reached by its deadline still give their names to their errors.
  if not get('overdue') then redis.call('HDEL', job, 'questions') end
  redis.call('ZREM', DEADLINES, id)
  set('finished_at', exact(now), 'expires_at', exact(now + 1000 * ttl), ...)
  set_status(status)
  release_instances()
  account(id, get('owner'), job_bytes(), 0)
  to_the_back(MAIN, get('owner'))
  redis.call('EXPIRE', job, ttl)
  if get('idempotency') then redis.call('EXPIRE', get('idempotency'), ttl) end
  if get('webhook') then redis.call('ZADD', WEBHOOKS, exact(now), id) end
  redis.call('ZADD', EXPIRY, exact(now + 1000 * ttl), get('owner') .. ':' .. id)
  redis.call('HINCRBY', METRICS, status, 1)
  announce_end()
end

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

function operations.room(owner, most_queued, most_bytes, wanted)
  local is_full = redis.call('SCARD', MAIN.jobs) >= tonumber(most_queued)
  if is_full and redis.call('ZCARD', line(MAIN, owner)) >= SMALL_SHARE * most_queued then return 'queue' end
  return lack_of_memory(owner, most_bytes, tonumber(wanted))
end

-- Runs in the transaction that enqueued a ticket, and takes that back unless the job is accepted.
function operations.submit(owner, idempotency, fingerprint, instances, most_queued, most_bytes, bytes, reserved, ...)
  local earlier = idempotency ~= '' and redis.call('GET', idempotency)
  local earlier_fingerprint = earlier and redis.call('HGET', 'setcover:job:' .. earlier, 'fingerprint')
  local refusal = operations.room(owner, most_queued, most_bytes, bytes + reserved)
  local subject = id
  for instance in instances:gmatch('%S+') do
    if not is_kept(instance, owner) then refusal, subject = 'unknown', instance end
  end
  if earlier_fingerprint or refusal then
    drop_spare_tickets(MAIN)
    if not earlier_fingerprint then return {refusal, subject, shortages()} end
    return {earlier_fingerprint == fingerprint and 'repeated' or 'conflict', earlier, shortages()}
  end
  local position = append('setcover:jobs:' .. owner, id)
  set('owner', owner, 'position', position, 'created_at', exact(now), 'attempts', 0, 'deaths', 0, 'status', 'queued', ...)
  if idempotency ~= '' then
    set('idempotency', idempotency, 'fingerprint', fingerprint)
    redis.call('SET', idempotency, id)
  end
  if instances ~= '' then set('kept', instances) end
  for instance in instances:gmatch('%S+') do
    redis.call('SADD', users(instance), id)
    renew(instance)
  end
  if get('deadline_ms') then redis.call('ZADD', DEADLINES, exact(now + get('deadline_ms')), id) end
  join(MAIN)
  offer_to_quick_lane()
  account(id, owner, RECORD_BYTES + bytes, tonumber(reserved))
  redis.call('HINCRBY', METRICS, 'submitted', 1)
  return {'accepted', id, {0, missing_tickets(QUICK)}}
end

local SMALL_BYTES = 65536  -- Copying more than this through a script takes longer than a second call.

-- The arguments are fields that a worker needs. They come along if they are small.
local function assignment(attempt, ...)
  local job = 'setcover:job:' .. id
  local is_small = tonumber((sizes_of(id))) < SMALL_BYTES and not get('result')
  local origin = redis.call('HMGET', job, 'created_at', 'request_id', 'traceparent')
  return {id, attempt, ms_to_deadline(), is_small and redis.call('HMGET', job, ...), unpack(origin)}
end

function operations.claim(ticket, lease, ...)
  if not draw(MAIN, ticket) then return false end
  hold(lease)
  return assignment(begin_attempt(now), ...)
end

-- The job stays queued during a quick try, which is attempt 0 unless it ends the job.
function operations.claim_quickly(ticket, _, ...) return draw(QUICK, ticket) and assignment(0, ...) end

-- Whether these values fit into what is set aside for the current job. More is set aside only if a new job could have
-- it. That is for jobs of earlier formats, whose room was an estimate.
local function has_room_for(most_bytes, ...)
  local wanted = 0
  for _, value in ipairs({...}) do wanted = wanted + #value end
  local reserved = tonumber((select(2, sizes_of(id))))
  if wanted <= reserved then return true end
  if lack_of_memory(get('owner'), most_bytes, wanted - reserved) then return false end
  account(id, get('owner'), job_bytes(), wanted)
  return true
end

-- Renews the lease, also of a job that was taken for dead while nobody else has started.
local function go_on(attempt, lease)
  if attempt ~= '0' then hold(lease) end
  return get('cancel') and 'cancel' or 'go on'
end

-- Each operation of an attempt gets the limit on memory, and the problem for a result that has no room.
function operations.report(attempt, most_bytes, _, lease, ...)
  if not is_current(attempt) then return 'gone' end
  if ... and has_room_for(most_bytes, ...) then set(...) end
  return go_on(attempt, lease)
end

function operations.add_answers(attempt, most_bytes, no_room, lease, first, number, failed, spent_ms, answers)
  if not is_current(attempt) then return 'gone' end
  local reached = tonumber(get('reached')) or 0
  if reached == first + number then return go_on(attempt, lease) end  -- The worker did not hear the last reply.
  if reached ~= tonumber(first) then  -- A failover has lost some. The next attempt goes on from those that are here.
    set_status('queued')
    return 'gone'
  end
  if not has_room_for(most_bytes, answers) then
    close('failed', 'error', no_room)
    return 'gone'
  end
  set('answers:' .. count('pieces'), answers, 'reached', whole(first + number), 'spent_ms', spent_ms)
  set('failed', whole((get('failed') or 0) + failed), 'answer_bytes', whole((get('answer_bytes') or 0) + #answers))
  account(id, get('owner'), job_bytes(), select(2, sizes_of(id)) - #answers)
  return go_on(attempt, lease)
end

function operations.finish(attempt, most_bytes, no_room, status, solve_ms, ...)
  if not is_current(attempt) then return false end
  if status == 'cancelled' and not get('cancel') then  -- A failover has lost the cancel, and nobody was told of it.
    set_status('queued')
    return false
  end
  if attempt == '0' then begin_attempt(math.max(now - solve_ms, get('created_at'))) end
  observe('solve', tonumber(solve_ms))
  set('solve_ms', solve_ms)
  if status == 'failed' or has_room_for(most_bytes, ...) then
    close(get('cancel') and 'cancelled' or status, ...)
  else
    close('failed', 'error', no_room)
  end
  return true
end

function operations.hand_back(attempt, most_bytes, _, spent_ms, ...)
  if is_current(attempt) and get('status') == 'running' then
    set('spent_ms', spent_ms)
    if ... and has_room_for(most_bytes, ...) then set(...) end
    if get('cancel') then close('cancelled') else set_status('queued') end
  end
  return shortages()
end

function operations.cancel(owner)
  if get('owner') ~= owner then return false end
  if get('status') == 'running' and (tonumber(redis.call('ZSCORE', LEASES, id)) or 0) > now then
    set('cancel', 1)
  elseif is_open(get('status')) then
    close('cancelled')
  end
  return true
end

function operations.delete(owner)
  if get('owner') ~= owner then return false end
  if get('idempotency') then redis.call('DEL', get('idempotency')) end
  release_instances()
  unlist(owner)
  redis.call('DEL', 'setcover:job:' .. id)
  announce_end()
  return true
end

function operations.forget(owner) if not get('status') then unlist(owner) end end
