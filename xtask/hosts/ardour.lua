-- Builds a session, bounces its tracks, and does so again after reopening it.
-- `in_ardour.py` runs this, and checks the files that it lists.

local folder = os.getenv("ZONAL_SESSION")
local FRAMES, BLOCK = 48000, 8192

local function add(track, name, kind)
	local processor = ARDOUR.LuaAPI.new_plugin(Session, name, kind or ARDOUR.PluginType.VST3, "")
	assert(not processor:isnil(), name .. " was not found")
	assert(track:add_processor_by_index(processor, -1, nil, true) == 0, name .. " was refused")
	return processor
end

local function index_of(processor, name)
	local plugin = processor:to_insert():plugin(0)
	for index = 0, plugin:parameter_count() - 1 do
		if plugin:parameter_label(index) == name then return index end
	end
	error("there is no parameter " .. name)
end

-- Values are in their own unit, or the place of a choice.
local function set(processor, values)
	for name, value in pairs(values) do
		assert(ARDOUR.LuaAPI.set_processor_param(processor, index_of(processor, name), value))
	end
end

-- Each corner is a sample and a value.
local function automate(processor, name, corners)
	local list, points = ARDOUR.LuaAPI.plugin_automation(processor, index_of(processor, name))
	for _, corner in ipairs(corners) do
		points:add(Temporal.timepos_t(corner[1]), corner[2], false, false)
	end
	local parameter = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, index_of(processor, name))
	processor:to_automatable():automation_control(parameter, false):set_automation_state(ARDOUR.AutoState.Play)
end

local function track(name)
	local made = Session:new_audio_track(64, 64, nil, 1, name, ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, false)
	add(made:front(), "Constant", ARDOUR.PluginType.Lua)
	return made:front()
end

local function bounce(pass)
	ARDOUR.LuaAPI.usleep(500000)
	for route in Session:get_tracks():iter() do
		local last = nil
		for index = 0, 3 do
			if not route:nth_plugin(index):isnil() then last = route:nth_plugin(index) end
		end
		local region = route:to_track():bounce_range(0, FRAMES, ARDOUR.InterThreadInfo(), last, true, pass .. route:name())
		for channel = 0, region:to_audioregion():n_channels() - 1 do
			print("BOUNCE", pass, route:name(), region:source(channel):to_filesource():path())
		end
	end
end

AudioEngine:set_backend("None (Dummy)", "", "")
assert(create_session(folder, "check", 48000))
local function wide(name) return "Zonal " .. name .. " (64 channels)" end
local aim = { Azimuth = 70, Elevation = 20 }

local moving = add(track("moving"), wide("Panner"))
set(moving, { Elevation = aim.Elevation, Morph = 100 })
automate(moving, "Azimuth", { { 0, 0 }, { FRAMES, 90 } })

-- A bounce evaluates automation once a block, so each beat is one block: a sixteenth at 88 BPM.
local beats = {}
for beat = 0, 5 do beats[beat + 1] = { beat * BLOCK + 1, beat % 2 } end
automate(add(track("gated"), wide("Multi")), "Mute 1", beats)

local decoded = track("decoded")
set(add(decoded, wide("Panner")), aim)
set(add(decoded, wide("Decoder")), { Output = 1 })

local chain = track("chain")
set(add(chain, wide("Multi")), { ["Azimuth 1"] = aim.Azimuth, ["Elevation 1"] = aim.Elevation })
set(add(chain, wide("Shaper")), { Morph = 100 })
add(chain, wide("Beam"))

bounce("new")
Session:save_state("", false, false, false, false, false)
close_session()
assert(load_session(folder, "check"))
bounce("reopened")
close_session()
