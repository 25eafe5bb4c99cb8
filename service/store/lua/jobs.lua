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
  discount(id)
  if not owner then return end
  redis.call('ZREM', 'setcover:jobs:' .. owner, id)
  for _, status in ipairs(STATUSES) do redis.call('ZREM', 'setcover:jobs:' .. owner .. ':' .. status, id) end
  redis.call('ZREM', EXPIRY, owner .. ':' .. id)
end

local function job_bytes()
  return bytes_in('setcover:job:' .. id, 'instance', 'options', 'summary', 'cover', 'chosen', 'others', 'error')
end

-- Where channels are not allowed, waiting clients poll.
local function announce_end()
  if redis.acl_check_cmd('PUBLISH', 'setcover:ended', id) then redis.call('PUBLISH', 'setcover:ended', id) end
end

local function close(status, ...)
  local job, ttl = 'setcover:job:' .. id, tonumber(get('ttl'))
  redis.call('HDEL', job, 'instance')
  set('finished_at', exact(now), 'expires_at', exact(now + 1000 * ttl), ...)
  set_status(status)
  release_instance()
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
function operations.submit(owner, idempotency, fingerprint, instance, most_queued, most_bytes, bytes, reserved, ...)
  local earlier = idempotency ~= '' and redis.call('GET', idempotency)
  local earlier_fingerprint = earlier and redis.call('HGET', 'setcover:job:' .. earlier, 'fingerprint')
  local refusal = instance ~= '' and not is_kept(instance, owner) and 'unknown'
  refusal = refusal or operations.room(owner, most_queued, most_bytes, bytes + reserved)
  if earlier_fingerprint or refusal then
    drop_spare_tickets(MAIN)
    if not earlier_fingerprint then return {refusal, id, shortages()} end
    return {earlier_fingerprint == fingerprint and 'repeated' or 'conflict', earlier, shortages()}
  end
  local position = append('setcover:jobs:' .. owner, id)
  set('owner', owner, 'position', position, 'created_at', exact(now), 'attempts', 0, 'deaths', 0, 'status', 'queued', ...)
  if idempotency ~= '' then
    set('idempotency', idempotency, 'fingerprint', fingerprint)
    redis.call('SET', idempotency, id)
  end
  if instance ~= '' then
    set('kept', instance)
    redis.call('SADD', users(instance), id)
    renew(instance)
  end
  join(MAIN)
  offer_to_quick_lane()
  account(id, owner, job_bytes(), tonumber(reserved))
  redis.call('HINCRBY', METRICS, 'submitted', 1)
  return {'accepted', id, {0, missing_tickets(QUICK)}}
end

function operations.claim(ticket, lease)
  if not draw(MAIN, ticket) then return false end
  hold(lease)
  return {id, begin_attempt(now)}
end

-- The job stays queued during a quick try, which is attempt 0 unless it ends the job.
function operations.claim_quickly(ticket) return draw(QUICK, ticket) and {id, 0} end

-- Renews the lease, also of a job that was taken for dead while nobody else has started, and writes any progress.
function operations.report(attempt, lease, ...)
  if not is_current(attempt) then return 'gone' end
  hold(lease)
  if ... then set(...) end
  return get('cancel') and 'cancel' or 'go on'
end

function operations.finish(attempt, status, solve_ms, ...)
  if not is_current(attempt) then return false end
  if attempt == '0' then begin_attempt(math.max(now - solve_ms, get('created_at'))) end
  observe('solve', tonumber(solve_ms))
  close(get('cancel') and 'cancelled' or status, 'solve_ms', solve_ms, ...)
  return true
end

function operations.hand_back(attempt, ...)
  if is_current(attempt) and get('status') == 'running' then
    set(...)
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
  release_instance()
  unlist(owner)
  redis.call('DEL', 'setcover:job:' .. id)
  announce_end()
  return true
end

function operations.forget(owner) if not get('status') then unlist(owner) end end
