-- Every change to a job, each atomic. ARGV is the operation, the job's id, then the operation's arguments.
-- All times are this server's, in milliseconds, so the clocks of other machines do not matter.

local operation, id = ARGV[1], ARGV[2]
local clock = redis.call('TIME')
local micros = clock[1] * 1000000 + clock[2]
local now = micros / 1000
local job = 'setcover:job:' .. id

local QUEUE, TAKEN = 'rq:queue:setcover', 'rq:queue:setcover:intermediate'
local QUEUED, LEASES, EXPIRY = 'setcover:queued', 'setcover:leases', 'setcover:expiry'
local WORKERS, WEBHOOKS, METRICS = 'setcover:workers', 'setcover:webhooks', 'setcover:metrics'
local STATUSES = {'queued', 'running', 'succeeded', 'failed', 'cancelled'}

local function get(field) return redis.call('HGET', job, field) end
local function set(...) redis.call('HSET', job, ...) end
local function exact(number) return string.format('%.3f', number) end
local function is_open(status) return status == 'queued' or status == 'running' end

local function set_status(status)
  local index, old = 'setcover:jobs:' .. get('owner'), get('status')
  if old then redis.call('ZREM', index .. ':' .. old, id) end
  redis.call('ZADD', index .. ':' .. status, get('position'), id)
  if status == 'queued' then redis.call('SADD', QUEUED, id) else redis.call('SREM', QUEUED, id) end
  redis.call('ZREM', LEASES, id)
  set('status', status)
end

local function unlist(owner, job_id)
  redis.call('ZREM', 'setcover:jobs:' .. owner, job_id)
  for _, status in ipairs(STATUSES) do redis.call('ZREM', 'setcover:jobs:' .. owner .. ':' .. status, job_id) end
  redis.call('ZREM', EXPIRY, owner .. ':' .. job_id)
  redis.call('ZREM', WEBHOOKS, job_id)
end

local function drop_delivery(delivery)
  if redis.call('LREM', TAKEN, 0, delivery) == 0 then redis.call('LREM', QUEUE, -1, delivery) end
  redis.call('DEL', 'rq:job:' .. delivery)
end

-- Durations are counted in buckets of powers of two: 1 ms, 2 ms, 4 ms and so on.
local function observe(name, ms)
  redis.call('HINCRBY', METRICS, name .. ':' .. math.ceil(math.log(math.max(ms, 1)) / math.log(2)), 1)
  redis.call('HINCRBYFLOAT', METRICS, name .. ':sum', exact(ms))
end

local function close(status)
  local ttl = tonumber(get('ttl'))
  set_status(status)
  set('finished_at', exact(now), 'expires_at', exact(now + 1000 * ttl))
  redis.call('HDEL', job, 'instance')
  redis.call('EXPIRE', job, ttl)
  if get('idempotency') then redis.call('EXPIRE', get('idempotency'), ttl) end
  if get('webhook') then redis.call('ZADD', WEBHOOKS, exact(now), id) end
  redis.call('ZADD', EXPIRY, exact(now + 1000 * ttl), get('owner') .. ':' .. id)
  redis.call('HINCRBY', METRICS, status, 1)
  redis.call('PUBLISH', 'setcover:ended', id)
end

local function is_current(attempt) return is_open(get('status')) and get('attempts') == attempt end
local function set_fields(first) if #ARGV >= first then set(unpack(ARGV, first)) end end

local operations = {}

-- Runs in the transaction that enqueued `delivery`, and takes that back unless the job is accepted.
function operations.submit(delivery, owner, idempotency, fingerprint, most_queued, most_bytes)
  local earlier = idempotency ~= '' and redis.call('GET', idempotency)
  local earlier_fingerprint = earlier and redis.call('HGET', 'setcover:job:' .. earlier, 'fingerprint')
  local refusal = operations.room(most_queued, most_bytes)
  if earlier_fingerprint or refusal then
    drop_delivery(delivery)
    if not earlier_fingerprint then return {refusal} end
    return {earlier_fingerprint == fingerprint and 'repeated' or 'conflict', earlier}
  end
  local index = 'setcover:jobs:' .. owner
  local newest = tonumber(redis.call('ZRANGE', index, -1, -1, 'WITHSCORES')[2]) or 0
  local position = string.format('%.0f', math.max(micros, newest + 1))
  set_fields(9)
  set('owner', owner, 'position', position, 'created_at', exact(now), 'attempts', 0, 'deaths', 0, 'delivery', delivery)
  if idempotency ~= '' then
    set('idempotency', idempotency, 'fingerprint', fingerprint)
    redis.call('SET', idempotency, id)
  end
  redis.call('ZADD', index, position, id)
  set_status('queued')
  redis.call('HINCRBY', METRICS, 'submitted', 1)
  return {'accepted', id}
end

-- Workers need memory to write results, so new jobs are refused well before the server's own limit.
function operations.room(most_queued, most_bytes)
  if redis.call('SCARD', QUEUED) >= tonumber(most_queued) then return 'queue' end
  local memory = redis.call('INFO', 'memory')
  local used, ceiling = tonumber(memory:match('used_memory:(%d+)')), tonumber(memory:match('maxmemory:(%d+)'))
  if used > tonumber(most_bytes) or (ceiling > 0 and used > 0.8 * ceiling) then return 'memory' end
  return false
end

function operations.claim(lease)
  if get('status') ~= 'queued' then return false end
  drop_delivery(get('delivery'))
  set_status('running')
  redis.call('ZADD', LEASES, exact(now + lease), id)
  if redis.call('HSETNX', job, 'started_at', exact(now)) == 1 then observe('wait', now - get('created_at')) end
  return redis.call('HINCRBY', job, 'attempts', 1)
end

-- Renews the lease and writes any progress.
function operations.report(attempt, lease)
  if not is_current(attempt) then return 'gone' end
  if get('status') == 'queued' then  -- It was taken for dead, but nobody else has started.
    drop_delivery(get('delivery'))
    set_status('running')
  end
  redis.call('ZADD', LEASES, exact(now + lease), id)
  set_fields(5)
  return get('cancel') and 'cancel' or 'go on'
end

function operations.finish(attempt, status, solve_ms)
  if not is_current(attempt) then return false end
  if get('status') == 'queued' then drop_delivery(get('delivery')) end
  set_fields(6)
  set('solve_ms', solve_ms)
  observe('solve', tonumber(solve_ms))
  close(get('cancel') and 'cancelled' or status)
  return true
end

local function queue_again(delivery)
  set('delivery', delivery)
  set_status('queued')
end

-- These two run in the transaction that enqueued `delivery`.
function operations.hand_back(delivery, attempt)
  if is_current(attempt) and get('status') == 'running' then
    if not get('cancel') then return queue_again(delivery) end
    close('cancelled')
  end
  drop_delivery(delivery)
end

function operations.recover(delivery, most_deaths, problem)
  local outcome = false
  if (tonumber(redis.call('ZSCORE', LEASES, id)) or math.huge) <= now then
    drop_delivery(get('delivery'))
    local died = get('status') == 'running'
    if get('cancel') then
      outcome = 'cancelled'
    elseif died and redis.call('HINCRBY', job, 'deaths', 1) >= tonumber(most_deaths) then
      set('error', problem)
      outcome = 'failed'
    else
      redis.call('HINCRBY', METRICS, 'recovered', 1)
      queue_again(delivery)
      return 'queued'
    end
    close(outcome)
  end
  drop_delivery(delivery)
  return outcome
end

function operations.cancel(owner)
  if get('owner') ~= owner then return false end
  local status = get('status')
  if status == 'running' and tonumber(redis.call('ZSCORE', LEASES, id)) > now then
    set('cancel', 1)
  elseif is_open(status) then
    drop_delivery(get('delivery'))
    close('cancelled')
  end
  return true
end

function operations.delete(owner)
  if get('owner') ~= owner then return false end
  if get('status') == 'queued' then drop_delivery(get('delivery')) end
  if get('idempotency') then redis.call('DEL', get('idempotency')) end
  unlist(owner, id)
  redis.call('SREM', QUEUED, id)
  redis.call('ZREM', LEASES, id)
  redis.call('DEL', job)
  redis.call('PUBLISH', 'setcover:ended', id)
  return true
end

-- Tidies up, and returns the jobs whose lease has run out.
function operations.sweep(lease)
  -- A queued job that RQ no longer holds was taken by a worker, which has one lease to claim it.
  local held = {}
  for _, delivery in ipairs(redis.call('LRANGE', QUEUE, 0, -1)) do held[delivery:match('^%x+')] = true end
  for _, queued in ipairs(redis.call('SMEMBERS', QUEUED)) do
    if not held[queued] then redis.call('ZADD', LEASES, 'NX', exact(now + lease), queued) end
  end
  for _, entry in ipairs(redis.call('ZRANGE', EXPIRY, '-inf', exact(now), 'BYSCORE', 'LIMIT', 0, 5000)) do
    unlist(entry:match('^(.*):(.*)$'))
  end
  redis.call('ZREMRANGEBYSCORE', WORKERS, '-inf', exact(now))
  return redis.call('ZRANGE', LEASES, '-inf', exact(now), 'BYSCORE')
end

-- Here the id is a worker's.
function operations.present(lease) return redis.call('ZADD', WORKERS, exact(now + lease), id) end
function operations.workers() return redis.call('ZRANGE', WORKERS, exact(now), '+inf', 'BYSCORE') end

-- Takes a webhook that is due. It comes due again after `lease`, in case its sender dies.
function operations.take_webhook(lease)
  local due = redis.call('ZRANGE', WEBHOOKS, '-inf', exact(now), 'BYSCORE', 'LIMIT', 0, 1)[1]
  if due then redis.call('ZADD', WEBHOOKS, exact(now + lease), due) end
  return due or false
end

-- The arguments after `outcome` are the pauses between tries.
function operations.settle_webhook(outcome, ...)
  local pause = outcome == 'failed' and get('status') and select(redis.call('HINCRBY', job, 'webhook_failures', 1), ...)
  if pause then redis.call('ZADD', WEBHOOKS, exact(now + 1000 * pause), id) else redis.call('ZREM', WEBHOOKS, id) end
  redis.call('HINCRBY', METRICS, 'webhook_' .. outcome, 1)
end

return operations[operation](unpack(ARGV, 3))
