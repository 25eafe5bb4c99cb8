-- What happens without a request. A sweep does a bounded amount of work, and one process does it for all.

local SAMPLE, BATCH = 20, 2000
local STOPPING_MS = 500  -- After a deadline, a worker has this long to end its job with its latest cover.

-- The current job's lease has run out. Returns its new status.
local function recover(most_deaths, problem)
  local status = get('status')
  if not status then
    unlist(false)
    return 'missing'
  elseif status ~= 'running' then
    redis.call('ZREM', LEASES, id)
    return status
  elseif get('cancel') then
    close('cancelled')
  elseif count('deaths') >= tonumber(most_deaths) then
    count_questions('error', unanswered())
    close('failed', 'error', problem)
  else
    redis.call('HINCRBY', METRICS, 'recovered', 1)
    set_status('queued')
  end
  return get('status')
end

-- Returns the milliseconds until the next deadline, if there is one.
function operations.end_overdue(problem)
  for _, overdue in ipairs(due(DEADLINES, BATCH)) do
    id = overdue
    if not is_open(get('status')) then
      redis.call('ZREM', DEADLINES, id)
    elseif get('status') == 'running' and ms_to_deadline() + STOPPING_MS > 1 then
      redis.call('ZADD', DEADLINES, exact(now + ms_to_deadline() + STOPPING_MS), id)
    elseif get('cancel') then
      close('cancelled')
    else
      set('overdue', 1)
      count_questions(get('result') and 'unproven' or 'late', unanswered())
      if get('result') or get('reached') then close('succeeded') else close('failed', 'error', problem) end
    end
  end
  local soonest = redis.call('ZRANGE', DEADLINES, 0, 0, 'WITHSCORES')[2]
  return soonest and math.ceil(soonest - now) or false
end

-- Fixes what eviction, or a store of format 1, has left: a job without a record, or an owner without a turn.
local function check_some_waiting_jobs()
  for _, queued in ipairs(redis.call('SRANDMEMBER', MAIN.jobs, SAMPLE)) do
    id = queued
    if get('status') == 'queued' then
      join(MAIN)
      offer_to_quick_lane()
    else
      for _, lane in pairs(LANES) do leave(lane, get('owner')) end
      if not get('status') then unlist(false) end
    end
  end
end

-- Returns the id and the new status of each abandoned job.
function operations.sweep(interval, most_deaths, problem)
  if math.abs(now - total('swept_at')) < tonumber(interval) then return false end
  redis.call('HSET', METRICS, 'swept_at', exact(now))
  local abandoned = {}
  for _, overdue in ipairs(due(LEASES, BATCH)) do
    id = overdue
    table.insert(abandoned, {id, recover(most_deaths, problem)})
  end
  for _, entry in ipairs(due(EXPIRY, BATCH)) do
    id = entry:match('[^:]*$')
    unlist(entry:match('^(.*):'))
  end
  for _, instance in ipairs(due(INSTANCE_EXPIRY, BATCH)) do remove_instance(instance) end
  for _, snapshot in ipairs(due(RETIRED, BATCH)) do retire(snapshot) end
  check_some_waiting_jobs()
  -- A ticket that was drawn but not used may have died with its worker. If not, one more does no harm.
  for _, lane in pairs(LANES) do
    for _ = 1, math.min(missing_tickets(lane), BATCH) do issue_ticket(lane) end
  end
  redis.call('ZREMRANGEBYSCORE', WORKERS, '-inf', exact(now))
  return abandoned
end

-- The arguments are names of counts, each followed by what to add to it.
function operations.count(...)
  local words = {...}
  for i = 1, #words, 2 do redis.call('HINCRBY', METRICS, words[i], words[i + 1]) end
end

-- Here the id is a worker's.
function operations.present(lease) return redis.call('ZADD', WORKERS, exact(now + lease), id) end
function operations.workers() return redis.call('ZRANGE', WORKERS, exact(now), '+inf', 'BYSCORE') end

-- Each argument is a command with its words. Returns those that this user may not run.
function operations.forbidden(...)
  local refused = {}
  for _, command in ipairs({...}) do
    local words = {}
    for word in command:gmatch('%S+') do table.insert(words, word) end
    local known, allowed = pcall(redis.acl_check_cmd, unpack(words))
    if not (known and allowed) then table.insert(refused, command) end
  end
  return refused
end

-- Takes a webhook that is due. It comes due again after `lease`, in case its sender dies.
function operations.take_webhook(lease)
  id = due(WEBHOOKS, 1)[1]
  if not id then return false end
  if get('webhook') then redis.call('ZADD', WEBHOOKS, exact(now + lease), id) else redis.call('ZREM', WEBHOOKS, id) end
  return id
end

-- The arguments after `least_pause` are the pauses between tries.
function operations.settle_webhook(outcome, least_pause, ...)
  local pause = outcome == 'failed' and get('status') and ({...})[count('webhook_failures')]
  if pause then redis.call('ZADD', WEBHOOKS, exact(now + 1000 * math.max(pause, least_pause)), id)
  else redis.call('ZREM', WEBHOOKS, id) end
  redis.call('HINCRBY', METRICS, 'webhook_' .. outcome, 1)
end
